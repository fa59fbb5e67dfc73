//! KELER CCP's margin for futures and options.
//!
//! Each product's [`var`] proposes its scan range. Every series is priced once in the 16 scenarios of the [`scan`],
//! and an [`account`] sums them, charges for spreads across expiries, and earns credit for spreads across products.

pub(crate) mod account;
pub(crate) mod scan;
pub(crate) mod var;
