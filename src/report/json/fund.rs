//! `fund`.

use serde::Serialize;

use super::drill::{self, LiquidityJson, WaterfallJson};
use crate::{
    analysis::{
        drill::{Assumption, Cover, Defences, ReverseStress, Waterfall},
        fund::{Fund, FundMember},
    },
    domain::*,
    engine::Run,
    market::Market,
};

#[derive(Serialize)]
pub(crate) struct FundJson<'a> {
    partial: bool,
    norm_size: Money,
    min_size: Money,
    dynamic_size: Money,
    size: Money,
    held: Money,
    top_up: Money,
    assumed: &'a [Assumption],
    stress_days: usize,
    margin_days: usize,
    members: Vec<ContributionJson<'a>>,
    cover_checks: [ArticleJson; 2],
    cover_today: TodayJson<'a>,
    liquidity: LiquidityJson<'a>,
    reverse_stress: Vec<ReverseJson<'a>>,
    waterfall: WaterfallJson<'a>,
}

#[derive(Serialize)]
struct ContributionJson<'a> {
    member: &'a str,
    max_loss: Money,
    max_loss_date: Option<Day>,
    max_loss_scenario: Option<&'a str>,
    fixed: Money,
    dynamic: Money,
    contribution: Money,
    change: Money,
    held: Money,
    top_up: Money,
    group: &'a str,
}

#[derive(Serialize)]
struct ArticleJson {
    article: u32,
    #[serde(flatten)]
    cover: CoverJson,
}

#[derive(Serialize)]
struct TodayJson<'a> {
    scenario: &'a str,
    #[serde(flatten)]
    cover: CoverJson,
}

#[derive(Serialize)]
struct CoverJson {
    available: Money,
    needed: Money,
    holds: bool,
    required: Money,
    groups: Vec<String>,
    assumed: Vec<Assumption>,
}

impl From<Cover> for CoverJson {
    fn from(cover: Cover) -> Self {
        Self {
            available: cover.available,
            needed: cover.needed,
            holds: cover.holds(),
            required: cover.required,
            groups: cover.groups.iter().map(ToString::to_string).collect(),
            assumed: cover.assumed,
        }
    }
}

#[derive(Serialize)]
struct ReverseJson<'a> {
    scenario: &'a str,
    multiple: Option<f64>,
    assumed: &'a [Assumption],
}

pub(crate) fn fund<'a>(
    run: &'a Run,
    defences: &'a Defences,
    reverse: &ReverseStress,
    waterfall: &Waterfall,
) -> FundJson<'a> {
    let market = run.market();
    let Defences {
        fund,
        exposure,
        assumed,
    } = defences;
    let articles = [
        defences.cover_of_the_fund(),
        defences.cover_of_all_resources(),
    ];
    let reverse_stress =
        exposure
            .scenarios
            .iter()
            .zip(&reverse.multiples)
            .map(|(shocks, multiple)| ReverseJson {
                scenario: &shocks.name,
                assumed,
                multiple: *multiple,
            });
    FundJson {
        partial: defences.is_partial(),
        norm_size: fund.sizes.norm,
        min_size: fund.sizes.minimum,
        dynamic_size: fund.sizes.dynamic,
        size: fund.sizes.size,
        held: fund.held(),
        top_up: fund.top_up(),
        assumed,
        stress_days: fund.days.len(),
        margin_days: fund.margin_days,
        members: fund
            .members
            .iter()
            .map(|one| member(market, fund, one))
            .collect(),
        cover_checks: articles.map(|cover| ArticleJson {
            article: cover.check.article(),
            cover: cover.into(),
        }),
        cover_today: TodayJson {
            scenario: &exposure.scenarios[defences.worst_scenario_today()].name,
            cover: defences.cover_today().into(),
        },
        liquidity: drill::liquidity(defences),
        reverse_stress: reverse_stress.collect(),
        waterfall: drill::waterfall(run, defences, waterfall),
    }
}

fn member<'a>(market: &'a Market, fund: &'a Fund, member: &FundMember) -> ContributionJson<'a> {
    let worst = Some(member.max_loss).filter(|loss| loss.amount > Money::ZERO);
    ContributionJson {
        member: market.member_code(member.member),
        max_loss: member.max_loss.amount,
        max_loss_date: worst.map(|loss| fund.days[loss.day].day()),
        max_loss_scenario: worst.map(|loss| &*fund.scenarios[loss.scenario]),
        fixed: member.fixed,
        dynamic: member.dynamic,
        contribution: member.contribution(),
        change: member.change(),
        held: fund.held_by(member),
        top_up: fund.top_up_of(member),
        group: market.group_of(member.member),
    }
}
