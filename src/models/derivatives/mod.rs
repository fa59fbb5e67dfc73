//! KELER CCP's margin for futures and options.
//!
//! The source is KELER CCP, Margining methodology on the derivative markets, which has no version or date. It gives
//! the VaR in full, and only names the parts of the portfolio scan, so the scan follows the usual SPAN arithmetic.
//!
//! Each product's [`var`] proposes its scan range, unless its [`terms`] have one. Every series is priced once in the
//! 16 [`scenarios`] of the [`scan`]. An account's [`margin`] sums them by [`product`], charges for spreads across
//! [`expiries`], and earns credit for [`spreads`] across products, which their legs' [`correlation`] has to bear out.

mod correlation;
mod expiries;
mod margin;
mod method;
mod notices;
mod product;
mod scan;
mod scenarios;
mod spreads;
mod terms;
mod var;

pub(crate) use correlation::LegCorrelation;
pub(crate) use expiries::{ExpirySpreads, expiry_pairs};
pub(crate) use margin::DerivativesMargin;
pub(crate) use method::Derivatives;
pub(crate) use notices::{
    product_notices, range_under_its_var, spread_checks, spread_notices, unknown_expiry,
};
pub(crate) use product::ProductMargin;
pub(crate) use scan::{Scan, ScanRanges, UnitRisk};
pub(crate) use scenarios::ScanScenario;
pub(crate) use spreads::ProductSpread;
pub(crate) use terms::{PublishedTerm, product_terms, published_value};
pub(crate) use var::{Estimator, Standing, Var, VarAverages, VarBasis, price_scan};
