//! The list of models.

use std::{any::Any, ops::Deref};

use super::{
    book::Books,
    coh, derivatives, es,
    method::{Context, Margins, Method, ModelMargin},
    power, rbm,
};
use crate::{domain::Model, params::Params, work::Stop};

/// Makes the two enums that stand for any model. Every `match` on [`Model`] in here is exhaustive.
macro_rules! models {
    ($($name:ident: $method:ty,)*) => {
        /// Any model under its parameters. It dereferences to the model's [`Method`].
        #[derive(Clone, PartialEq)]
        pub(crate) enum AnyMethod {
            $($name(Box<$method>),)*
        }

        /// An account's margin under any model. It dereferences to what all of them have, a [`ModelMargin`].
        #[derive(Clone)]
        pub(crate) enum Margin {
            $($name(<$method as Method>::Margin),)*
        }

        impl AnyMethod {
            pub fn new(model: Model, params: &Params) -> Self {
                match model {
                    $(Model::$name => Self::$name(Box::new(<$method>::new(params))),)*
                }
            }

            pub fn model(&self) -> Model {
                match self {
                    $(Self::$name(_) => Model::$name,)*
                }
            }

            /// The margin of each of `books`, in their order.
            pub fn margins(&self, context: Context<'_>, books: &Books) -> Result<Margins<Margin>, Stop> {
                Ok(match self {
                    $(Self::$name(method) => wrap(method.margins(context, books)?, Margin::$name),)*
                })
            }
        }

        impl Margin {
            /// The margin of one model, such as `CohMargin`; none if it is another's.
            pub fn downcast<M: 'static>(&self) -> Option<&M> {
                match self {
                    $(Self::$name(margin) => (margin as &dyn Any).downcast_ref(),)*
                }
            }
        }

        impl Deref for AnyMethod {
            type Target = dyn Method;

            fn deref(&self) -> &Self::Target {
                match self {
                    $(Self::$name(method) => &**method,)*
                }
            }
        }

        impl Deref for Margin {
            type Target = dyn ModelMargin;

            fn deref(&self) -> &Self::Target {
                match self {
                    $(Self::$name(margin) => margin,)*
                }
            }
        }
    };
}

models! {
    Rbm: rbm::Rbm,
    Coh: coh::Coh,
    Power: power::Power,
    Derivatives: derivatives::Derivatives,
    Es: es::Es,
}

fn wrap<T>(margins: Margins<T>, variant: fn(T) -> Margin) -> Margins<Margin> {
    margins
        .into_iter()
        .map(|margin| margin.map(variant))
        .collect()
}
