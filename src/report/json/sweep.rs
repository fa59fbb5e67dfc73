//! `sweep`.

use serde::Serialize;
use toml::{Table, Value};

use crate::{
    analysis::{
        backtest::Yardstick,
        remedy::{Candidate, Question, Remedies, Role},
        sweep::{Choice, Point},
    },
    domain::{Day, Money},
    params::Key,
    report::pages::{View, validation::remedy},
};

#[derive(Serialize)]
pub(crate) struct SweepJson<'a> {
    parameters: Vec<&'a Key>,
    coverage_of: String,
    points: Vec<PointJson<'a>>,
    #[serde(flatten)]
    search: Option<SearchJson<'a>>,
}

#[derive(Serialize)]
struct SearchJson<'a> {
    goal: f64,
    most_peak_to_trough: Option<f64>,
    cheapest: Option<PointJson<'a>>,
    holdout: Option<HoldoutJson>,
    not_enough_alone: &'a [Key],
    cut_short: bool,
}

#[derive(Serialize)]
struct HoldoutJson {
    as_of: Day,
    values: Option<Table>,
    coverage: Option<f64>,
}

#[derive(Serialize)]
struct PointJson<'a> {
    value: Option<&'a Value>,
    second_value: Option<&'a Value>,
    values: Table,
    total_requirement: Money,
    partial: bool,
    calls: usize,
    called: Money,
    new_calls: usize,
    coverage: Option<f64>,
    account_coverage: Option<f64>,
    peak_to_trough: Option<f64>,
    fund_size: Option<Money>,
    efficient: bool,
    past_legal_limit: bool,
    #[serde(flatten)]
    candidate: Option<CandidateJson<'a>>,
}

#[derive(Serialize)]
struct CandidateJson<'a> {
    candidate: &'static str,
    meets_goal: bool,
    members: Vec<MemberChangeJson<'a>>,
}

#[derive(Serialize)]
struct MemberChangeJson<'a> {
    member: &'a str,
    change: Option<Money>,
}

pub(crate) fn sweep<'a>(view: View<'a>, keys: Vec<&'a Key>, points: &'a [Point]) -> SweepJson<'a> {
    SweepJson {
        coverage_of: Yardstick::of(&keys).name(view.market()),
        parameters: keys,
        points: points.iter().map(|one| point(view, one, points)).collect(),
        search: None,
    }
}

/// The points are the candidates.
pub(crate) fn remedies<'a>(
    view: View<'a>,
    question: &'a Question,
    remedies: &'a Remedies,
) -> SweepJson<'a> {
    let all: Vec<Point> = remedies
        .candidates
        .iter()
        .map(|own| own.point.clone())
        .collect();
    let holdout = remedies.holdout.as_ref().map(|holdout| HoldoutJson {
        as_of: holdout.as_of,
        values: holdout.values.as_ref().map(by_key),
        coverage: holdout.since.and_then(|since| since.coverage()),
    });
    SweepJson {
        parameters: question.keys.iter().collect(),
        coverage_of: question.yardstick.name(view.market()),
        points: remedies
            .candidates
            .iter()
            .map(|own| candidate(view, own, &all))
            .collect(),
        search: Some(SearchJson {
            goal: question.goal.coverage,
            most_peak_to_trough: question.goal.peak_to_trough,
            cheapest: remedies.cheapest().map(|own| candidate(view, own, &all)),
            holdout,
            not_enough_alone: &remedies.not_enough_alone,
            cut_short: remedies.was_cut_short,
        }),
    }
}

fn by_key(choice: &Choice) -> Table {
    choice
        .iter()
        .map(|(key, value)| (key.to_string(), value.clone()))
        .collect()
}

fn candidate<'a>(view: View<'a>, candidate: &'a Candidate, all: &[Point]) -> PointJson<'a> {
    let market = view.market();
    let changes = market
        .member_ids()
        .zip(remedy::member_changes(view, &candidate.point));
    let members = changes.map(|(id, change)| MemberChangeJson {
        member: market.member_code(id),
        change,
    });
    PointJson {
        candidate: Some(CandidateJson {
            candidate: match candidate.role {
                Role::Cheapest => "cheapest",
                Role::Alone(_) => "alone",
                Role::WithRoom => "with_room",
                Role::Nearest => "nearest",
                Role::InForce => "in_force",
            },
            meets_goal: candidate.meets_the_goal,
            members: members.collect(),
        }),
        ..point(view, &candidate.point, all)
    }
}

fn point<'a>(view: View<'_>, point: &'a Point, all: &[Point]) -> PointJson<'a> {
    let score = &point.score;
    let mut values = point.values.iter().map(|(_, value)| value);
    PointJson {
        value: values.next(),
        second_value: values.next(),
        values: by_key(&point.values),
        total_requirement: score.total,
        partial: score.partial,
        calls: score.calls,
        called: score.called,
        new_calls: remedy::new_calls(view, point),
        coverage: score.count.coverage(),
        account_coverage: score.accounts.coverage(),
        peak_to_trough: score.peak_to_trough,
        fund_size: score.fund,
        efficient: point.is_efficient(all),
        past_legal_limit: score.below_legal,
        candidate: None,
    }
}
