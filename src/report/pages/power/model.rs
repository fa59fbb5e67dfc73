//! The electricity margin as [`ModelPages`].

use super::{account, json};
use crate::{
    domain::*,
    engine::AccountResult,
    models::{book::Position, power::PowerMargin},
    report::{
        page::{Link, Page, Table},
        pages::{
            common::gain_terms,
            model_pages::{ModelPages, ModelWords},
            view::View,
        },
    },
};

/// The names, pages and JSON of the electricity margin.
pub(crate) struct PowerPages;

impl ModelPages for PowerPages {
    type Margin = PowerMargin;
    type Detail = json::PowerDetail;
    type Explanation = json::PowerExplanation;

    const WORDS: ModelWords = ModelWords {
        name: "Power",
        coverage_short: "Power covers",
        coverage_long: "Power accounts' coverage",
        topic: "power",
        sweep_key: "power.confidence",
        sweep_label: "Sweep the confidence",
    };

    fn levers(_: View<'_>, _: &[AccountId]) -> Vec<String> {
        ["power.confidence", "power.buffer", "power.min_margin"]
            .map(String::from)
            .into()
    }

    fn comes_first(_: View<'_>) -> bool {
        false
    }

    fn account(view: View<'_>, page: &mut Page, result: &AccountResult, margin: &PowerMargin) {
        account::add_panels(view, page, result, margin);
    }

    fn explaining_pages(account: AccountId, _: &PowerMargin) -> Vec<Link> {
        vec![Link::Limit(account)]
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

    fn detail(_: &AccountResult, margin: &PowerMargin) -> json::PowerDetail {
        json::detail(margin)
    }

    fn explanation(view: View<'_>, margin: &PowerMargin) -> json::PowerExplanation {
        json::explanation(view, margin)
    }
}
