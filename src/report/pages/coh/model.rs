//! The Correlation Haircut as [`ModelPages`].

use super::{account, json};
use crate::{
    domain::*,
    engine::AccountResult,
    models::{
        book::Position,
        coh::{CohMargin, group_of},
    },
    report::{
        page::{Link, Page, Table},
        pages::{
            common::gain_terms,
            model_pages::{ModelPages, ModelWords},
            view::View,
        },
    },
};

/// The names, pages and JSON of the Correlation Haircut.
pub(crate) struct CohPages;

impl ModelPages for CohPages {
    type Margin = CohMargin;
    type Detail = json::CohDetail;
    type Explanation = json::CohExplanation;

    const WORDS: ModelWords = ModelWords {
        name: "Correlation Haircut",
        coverage_short: "COH covers",
        coverage_long: "COH accounts' coverage",
        topic: "coh",
        sweep_key: "coh.lambda",
        sweep_label: "Sweep lambda",
    };

    fn levers(view: View<'_>, accounts: &[AccountId]) -> Vec<String> {
        let group = group_of(view.main_kind(accounts));
        vec![format!("coh.{group}.min_range"), "coh.lambda".into()]
    }

    fn comes_first(_: View<'_>) -> bool {
        false
    }

    fn account(view: View<'_>, page: &mut Page, result: &AccountResult, margin: &CohMargin) {
        account::add_panels(view, page, result, margin);
    }

    fn explaining_pages(account: AccountId, margin: &CohMargin) -> Vec<Link> {
        let mut links = Vec::new();
        for group in &margin.groups {
            links.push(Link::Reference(account, group.group));
        }
        for line in margin.lines() {
            links.push(Link::Grid(account, line.underlying()));
        }
        if margin.equal_spread > 0.0 {
            links.push(Link::Spreads(account));
        }
        if !margin.calendar_spreads.is_empty() {
            links.push(Link::CalendarSpreads(account));
        }
        if margin.member_stress.is_some() {
            links.push(Link::LargePosition(account));
        }
        if margin.liquidity > 0.0 {
            links.push(Link::Liquidity(account));
        }
        links
    }

    fn position_terms(view: View<'_>, terms: &mut Table, position: &Position) {
        gain_terms(view, terms, position);
    }

    fn position_topic(_: Kind) -> String {
        Self::WORDS.topic.into()
    }

    fn position_margin(_: View<'_>, _: &Position) -> Option<f64> {
        None
    }

    fn detail(result: &AccountResult, margin: &CohMargin) -> json::CohDetail {
        json::detail(result, margin)
    }

    fn explanation(view: View<'_>, margin: &CohMargin) -> json::CohExplanation {
        json::explanation(view, margin)
    }
}
