//! A calculated amount as JSON shows it.

use crate::domain::Money;

/// Rounded to the cent; null if it is no figure.
pub(crate) type Amount = Option<Money>;

pub(crate) fn amount(value: f64) -> Amount {
    Money::from_f64(value).ok()
}
