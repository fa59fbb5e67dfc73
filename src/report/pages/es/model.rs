//! Expected shortfall as [`ModelPages`].

use super::{account, json};
use crate::{
    domain::*,
    engine::AccountResult,
    models::{
        book::Position,
        es::{EsMargin, ScenarioSet},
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

/// The names, pages and JSON of expected shortfall.
pub(crate) struct EsPages;

impl ModelPages for EsPages {
    type Margin = EsMargin;
    type Detail = json::EsDetail;
    type Explanation = json::EsExplanation;

    const WORDS: ModelWords = ModelWords {
        name: "Expected shortfall",
        coverage_short: "ES covers",
        coverage_long: "ES accounts' coverage",
        topic: "es",
        sweep_key: "es.confidence",
        sweep_label: "Sweep the confidence",
    };

    fn comes_first(_: View<'_>) -> bool {
        false
    }

    fn levers(_: View<'_>, _: &[AccountId]) -> Vec<String> {
        vec![
            "es.floor".into(),
            "es.confidence".into(),
            "es.stress_weight".into(),
        ]
    }

    fn account(view: View<'_>, page: &mut Page, result: &AccountResult, margin: &EsMargin) {
        account::add_panels(view, page, result, margin);
    }

    fn explaining_pages(account: AccountId, margin: &EsMargin) -> Vec<Link> {
        if margin.exposures.simulated.is_empty() {
            return Vec::new();
        }
        ScenarioSet::ALL
            .iter()
            .map(|set| Link::Shortfall(account, *set))
            .collect()
    }

    fn position_terms(view: View<'_>, terms: &mut Table, position: &Position) {
        gain_terms(view, terms, position);
    }

    fn position_topic(kind: Kind) -> String {
        if kind == Kind::Equity {
            "es".into()
        } else {
            format!("pamp.{kind}")
        }
    }

    fn position_margin(_: View<'_>, _: &Position) -> Option<f64> {
        None
    }

    fn detail(_: &AccountResult, margin: &EsMargin) -> json::EsDetail {
        json::detail(margin)
    }

    fn explanation(view: View<'_>, margin: &EsMargin) -> json::EsExplanation {
        json::explanation(view, margin)
    }
}
