//! The list of the models' pages, and the way from an account to its model's.

use serde::Serialize;

use super::{
    coh, derivatives, es,
    model_pages::{ModelPages, ModelWords},
    power, rbm,
    view::View,
};
use crate::{
    domain::*,
    engine::AccountResult,
    models::{Margin, book::Position},
    report::page::{Link, Page, Table},
};

/// Makes one function for each item of [`ModelPages`]. Every `match` in here is exhaustive.
macro_rules! model_pages {
    ($($name:ident: $pages:ty,)*) => {
        /// The `detail` of an account under any model.
        #[derive(Serialize)]
        #[serde(untagged)]
        pub(crate) enum Detail {
            $($name(<$pages as ModelPages>::Detail),)*
        }

        /// What `explain` adds under any model.
        #[derive(Serialize)]
        #[serde(untagged)]
        pub(crate) enum Explanation {
            $($name(<$pages as ModelPages>::Explanation),)*
        }

        /// See [`ModelPages::WORDS`].
        pub(crate) fn words(model: Model) -> ModelWords {
            match model {
                $(Model::$name => <$pages>::WORDS,)*
            }
        }

        /// See [`ModelPages::comes_first`].
        fn comes_first(model: Model, view: View<'_>) -> bool {
            match model {
                $(Model::$name => <$pages>::comes_first(view),)*
            }
        }

        /// See [`ModelPages::levers`].
        pub(super) fn levers(model: Model, view: View<'_>, accounts: &[AccountId]) -> Vec<String> {
            match model {
                $(Model::$name => <$pages>::levers(view, accounts),)*
            }
        }

        /// See [`ModelPages::account`].
        pub(super) fn account(view: View<'_>, page: &mut Page, result: &AccountResult, margin: &Margin) {
            match margin {
                $(Margin::$name(margin) => <$pages>::account(view, page, result, margin),)*
            }
        }

        /// See [`ModelPages::explaining_pages`].
        pub(super) fn explaining_pages(account: AccountId, margin: &Margin) -> Vec<Link> {
            match margin {
                $(Margin::$name(margin) => <$pages>::explaining_pages(account, margin),)*
            }
        }

        /// See [`ModelPages::position_terms`].
        pub(super) fn position_terms(model: Model, view: View<'_>, terms: &mut Table, position: &Position) {
            match model {
                $(Model::$name => <$pages>::position_terms(view, terms, position),)*
            }
        }

        /// See [`ModelPages::position_topic`].
        pub(super) fn position_topic(model: Model, kind: Kind) -> String {
            match model {
                $(Model::$name => <$pages>::position_topic(kind),)*
            }
        }

        /// See [`ModelPages::position_margin`].
        pub(super) fn position_margin(model: Model, view: View<'_>, position: &Position) -> Option<f64> {
            match model {
                $(Model::$name => <$pages>::position_margin(view, position),)*
            }
        }

        /// An account's `detail` in `run`; none if it is incomplete.
        pub(crate) fn detail(result: &AccountResult) -> Option<Detail> {
            Some(match result.margin.as_ref().ok()? {
                $(Margin::$name(margin) => Detail::$name(<$pages>::detail(result, margin)),)*
            })
        }

        /// What `explain` adds for an account; none if it is incomplete.
        pub(crate) fn explanation(view: View<'_>, result: &AccountResult) -> Option<Explanation> {
            Some(match result.margin.as_ref().ok()? {
                $(Margin::$name(margin) => Explanation::$name(<$pages>::explanation(view, margin)),)*
            })
        }
    };
}

model_pages! {
    Rbm: rbm::RbmPages,
    Coh: coh::CohPages,
    Power: power::PowerPages,
    Derivatives: derivatives::DerivativesPages,
    Es: es::EsPages,
}

/// What a model is called on screens and in reports.
pub(crate) fn model_name(model: Model) -> &'static str {
    words(model).name
}

/// The start of the parameter key that the editor opens at for a model.
pub(super) fn model_topic(model: Model) -> &'static str {
    words(model).topic
}

impl View<'_> {
    /// The model whose parameters are offered first on a page about all of them: one that claims to come first, else
    /// the one that margins most. Without any account it is the first of the list.
    pub(super) fn main_model(self) -> Model {
        let used = Model::ALL
            .iter()
            .copied()
            .filter(|model| self.market().has_model(*model));
        let main =
            used.max_by_key(|model| (comes_first(*model, self), self.run.model_total(*model)));
        main.unwrap_or(Model::ALL[0])
    }

    /// The start of the parameter key that the editor opens at on a page about all models.
    pub(super) fn main_topic(self) -> &'static str {
        model_topic(self.main_model())
    }
}
