//! Numerical methods: slices in, numbers out.

pub(crate) mod bond;
mod bounded;
pub(crate) mod coverage;
pub(crate) mod eigen;
pub(crate) mod normal;
pub(crate) mod option;
pub(crate) mod order;
mod panel;
pub(crate) mod rolling;
pub(crate) mod running;
pub(crate) mod vector;

pub(crate) use bounded::Bounded;

/// Whether `value` is within a factor of `reference`, either way.
pub(crate) fn is_near(value: f64, reference: f64, factor: f64) -> bool {
    (reference / factor..=reference * factor).contains(&value)
}
