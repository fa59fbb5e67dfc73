//! The derivatives margin as [`ModelPages`].

use super::{
    account, json,
    product::{has_published_range, range_levers},
};
use crate::{
    domain::*,
    engine::AccountResult,
    models::{book::Position, derivatives::DerivativesMargin},
    report::{
        page::{Link, Page, Table},
        pages::{
            common::gain_terms,
            model_pages::{ModelPages, ModelWords},
            view::View,
        },
    },
};

/// The names, pages and JSON of the derivatives margin.
pub(crate) struct DerivativesPages;

impl ModelPages for DerivativesPages {
    type Margin = DerivativesMargin;
    type Detail = json::DerivativesDetail;
    type Explanation = json::DerivativesExplanation;

    const WORDS: ModelWords = ModelWords {
        name: "Derivatives",
        coverage_short: "Deriv. covers",
        coverage_long: "Derivatives coverage",
        topic: "derivatives",
        sweep_key: "derivatives.confidence",
        sweep_label: "Sweep the confidence",
    };

    /// The VaR's parameters move no published range, so the riskiest product that has one is a lever of its own.
    fn levers(view: View<'_>, accounts: &[AccountId]) -> Vec<String> {
        let margins = accounts
            .iter()
            .filter_map(|id| view.run.account(*id).margin_as::<DerivativesMargin>());
        let held = margins.flat_map(|margin| &margin.products);
        let published = held.filter(|(id, _)| has_published_range(view, **id));
        let riskiest = published.max_by(|(_, one), (_, other)| one.risk().total_cmp(&other.risk()));
        range_levers(view, riskiest.map(|(id, _)| *id))
    }

    fn comes_first(_: View<'_>) -> bool {
        false
    }

    fn account(
        view: View<'_>,
        page: &mut Page,
        result: &AccountResult,
        margin: &DerivativesMargin,
    ) {
        account::add_panels(view, page, result, margin);
    }

    fn explaining_pages(account: AccountId, margin: &DerivativesMargin) -> Vec<Link> {
        let products = margin.products.keys();
        products
            .map(|product| Link::Scan(account, *product))
            .collect()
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

    fn detail(_: &AccountResult, margin: &DerivativesMargin) -> json::DerivativesDetail {
        json::detail(margin)
    }

    fn explanation(_: View<'_>, margin: &DerivativesMargin) -> json::DerivativesExplanation {
        json::explanation(margin)
    }
}
