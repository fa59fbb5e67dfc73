//! What a margin model has to show: its names, its pages and its JSON.

use serde::Serialize;

use super::view::View;
use crate::{
    domain::*,
    engine::AccountResult,
    models::book::Position,
    report::page::{Link, Page, Table},
};

/// The words that stand for a model on screens and in reports.
pub(crate) struct ModelWords {
    pub name: &'static str,
    /// The label of its accounts' coverage in the parameter panel, where that is narrow and where it is wide.
    pub coverage_short: &'static str,
    pub coverage_long: &'static str,
    /// The start of the parameter key that the editor opens at.
    pub topic: &'static str,
    /// The parameter that Validation offers to sweep, and what it calls that offer.
    pub sweep_key: &'static str,
    pub sweep_label: &'static str,
}

/// One model's part of the pages and the JSON that all accounts share. `models.rs` lists the implementations.
///
/// No item has a default, so that a new model has to answer every question.
pub(crate) trait ModelPages {
    /// The `Margin` of the model's `Method`.
    type Margin;
    /// An account's `detail` in the JSON of `run`.
    type Detail: Serialize;
    /// The keys that the JSON of `explain` adds.
    type Explanation: Serialize;

    const WORDS: ModelWords;

    /// Whether a page about all models offers this one's parameters first, even if another model margins more.
    fn comes_first(view: View<'_>) -> bool;

    /// The keys of the parameters that a remedy for these accounts usually moves; at most three.
    fn levers(view: View<'_>, accounts: &[AccountId]) -> Vec<String>;

    /// Adds the model's sentence and panels to an account's page.
    fn account(view: View<'_>, page: &mut Page, result: &AccountResult, margin: &Self::Margin);

    /// The further pages that explain an account, which `explain` and a statement print after its own.
    fn explaining_pages(account: AccountId, margin: &Self::Margin) -> Vec<Link>;

    /// Ends the calculation of one position, after its quantity, price and values.
    fn position_terms(view: View<'_>, terms: &mut Table, position: &Position);

    /// The start of the parameter key that matters most to a position of this kind.
    fn position_topic(kind: Kind) -> String;

    /// What a position adds to the margin, in the base currency; none if the model margins only whole accounts.
    fn position_margin(view: View<'_>, position: &Position) -> Option<f64>;

    /// The terms of an account's margin, for `run`.
    fn detail(result: &AccountResult, margin: &Self::Margin) -> Self::Detail;

    /// The figures behind those terms, for `explain`.
    fn explanation(view: View<'_>, margin: &Self::Margin) -> Self::Explanation;
}
