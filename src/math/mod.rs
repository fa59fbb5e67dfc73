//! Numerical methods: slices in, numbers out.

pub(crate) mod bond;
pub(crate) mod coverage;
pub(crate) mod eigen;
pub(crate) mod normal;
pub(crate) mod option;
pub(crate) mod order;
pub(crate) mod rolling;
pub(crate) mod vector;
