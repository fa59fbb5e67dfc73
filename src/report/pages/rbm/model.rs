//! The risk based margin as [`ModelPages`].

use super::{
    account, json,
    position::{self, PositionFigures},
};
use crate::{
    domain::*,
    engine::AccountResult,
    models::{book::Position, rbm::RbmMargin},
    report::{
        page::{Link, Page, Table},
        pages::{
            model_pages::{ModelPages, ModelWords},
            view::View,
        },
    },
};

/// The names, pages and JSON of the risk based margin.
pub(crate) struct RbmPages;

impl ModelPages for RbmPages {
    type Margin = RbmMargin;
    type Detail = json::RbmDetail;
    type Explanation = json::RbmExplanation;

    const WORDS: ModelWords = ModelWords {
        name: "Risk based margin",
        coverage_short: "RBM covers",
        coverage_long: "RBM accounts' coverage",
        topic: "pamp.equity",
        sweep_key: "pamp.equity.confidence",
        sweep_label: "Sweep the confidence",
    };

    /// Its topic is the confidence of shares, which comes first wherever there are shares for it to act on.
    fn levers(view: View<'_>, accounts: &[AccountId]) -> Vec<String> {
        let kind = view.main_kind(accounts);
        vec![
            format!("pamp.{kind}.floor"),
            format!("pamp.{kind}.confidence"),
            "rbm.buffer".into(),
        ]
    }

    fn comes_first(view: View<'_>) -> bool {
        let market = view.market();
        market
            .instrument_ids()
            .any(|id| market[id].kind == Kind::Equity)
    }

    fn account(view: View<'_>, page: &mut Page, result: &AccountResult, margin: &RbmMargin) {
        account::add_panels(view, page, result, margin);
    }

    fn explaining_pages(_: AccountId, _: &RbmMargin) -> Vec<Link> {
        Vec::new()
    }

    fn position_terms(view: View<'_>, terms: &mut Table, position: &Position) {
        position::add_terms(view, terms, position);
    }

    fn position_topic(kind: Kind) -> String {
        format!("pamp.{kind}")
    }

    fn position_margin(view: View<'_>, position: &Position) -> Option<f64> {
        let figures = PositionFigures::of(view, position)?;
        Some(position.in_base(figures.terms.margin))
    }

    fn detail(_: &AccountResult, margin: &RbmMargin) -> json::RbmDetail {
        json::detail(margin)
    }

    fn explanation(view: View<'_>, margin: &RbmMargin) -> json::RbmExplanation {
        json::explanation(view, margin)
    }
}
