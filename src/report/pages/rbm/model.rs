//! The risk based margin as [`ModelPages`].

use super::json;
use crate::{
    domain::*,
    engine::AccountResult,
    models::{
        book::Position,
        rbm::{PositionMargin, RbmMargin},
    },
    report::{
        page::{Link, Page, Table},
        pages::{
            View,
            model_pages::{ModelPages, ModelWords},
        },
    },
};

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

    fn account(view: View<'_>, page: &mut Page, result: &AccountResult, margin: &RbmMargin) {
        super::account(view, page, result, margin);
    }

    fn explaining_pages(_: AccountId, _: &RbmMargin) -> Vec<Link> {
        Vec::new()
    }

    fn position_terms(view: View<'_>, terms: &mut Table, position: &Position) {
        super::position_terms(view, terms, position);
    }

    fn position_topic(kind: Kind) -> String {
        format!("pamp.{kind}")
    }

    fn position_margin(view: View<'_>, position: &Position) -> Option<f64> {
        let risk_factor = view.run.risk_factors.exact(position.instrument).ok()?;
        Some(position.in_base(PositionMargin::new(position, risk_factor).margin))
    }

    fn detail(_: &AccountResult, margin: &RbmMargin) -> json::RbmDetail {
        json::detail(margin)
    }

    fn explanation(view: View<'_>, margin: &RbmMargin) -> json::RbmExplanation {
        json::explanation(view, margin)
    }
}
