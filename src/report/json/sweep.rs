//! `sweep`.

use serde::Serialize;

use crate::{
    analysis::sweep::{Point, Yardstick},
    domain::Money,
    params::Key,
};

#[derive(Serialize)]
pub(crate) struct SweepJson<'a> {
    parameters: &'a [&'a Key],
    coverage_of: String,
    points: Vec<PointJson<'a>>,
    #[serde(flatten)]
    seek: Option<SeekJson<'a>>,
}

#[derive(Serialize)]
struct SeekJson<'a> {
    goal: f64,
    cheapest: Option<PointJson<'a>>,
}

#[derive(Serialize)]
struct PointJson<'a> {
    value: Option<&'a toml::Value>,
    second_value: Option<&'a toml::Value>,
    total_requirement: Money,
    partial: bool,
    calls: usize,
    called: Money,
    coverage: Option<f64>,
    account_coverage: Option<f64>,
    peak_to_trough: Option<f64>,
    fund_size: Option<Money>,
    efficient: bool,
    past_legal_limit: bool,
}

/// With a `goal`, the points are those of a goal seek, cheapest first.
pub(crate) fn sweep<'a>(
    keys: &'a [&'a Key],
    points: &'a [Point],
    goal: Option<f64>,
) -> SweepJson<'a> {
    SweepJson {
        parameters: keys,
        coverage_of: Yardstick::of(keys).name(),
        points: points.iter().map(|one| point(one, points)).collect(),
        seek: goal.map(|goal| SeekJson {
            goal,
            cheapest: points
                .iter()
                .find(|one| one.reaches(goal))
                .map(|one| point(one, points)),
        }),
    }
}

fn point<'a>(point: &'a Point, all: &[Point]) -> PointJson<'a> {
    let score = &point.score;
    let mut values = point.values.iter().map(|(_, value)| value);
    PointJson {
        value: values.next(),
        second_value: values.next(),
        total_requirement: score.total,
        partial: score.partial,
        calls: score.calls,
        called: score.called,
        coverage: score.count.coverage(),
        account_coverage: score.accounts.coverage(),
        peak_to_trough: score.peak_to_trough,
        fund_size: score.fund,
        efficient: point.is_efficient(all),
        past_legal_limit: score.below_legal,
    }
}
