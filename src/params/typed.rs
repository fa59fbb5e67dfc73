//! The parameters as the models read them. `assets/parameters.toml` says what each one means.
//!
//! Every struct refuses unknown fields, so a key of that table without a field here fails a test.

use std::{collections::BTreeMap, ops::RangeInclusive};

use serde::Deserialize;

use crate::domain::{Day, Kind, Model, ProductClass, RunTimes, Time, words};

words!(
    /// How the rating's surplus and the buffer combine into the credit factor.
    SurplusOperation { Add = "add", Multiply = "multiply" }
);
words!(
    /// Which of the amount and the share is the threshold of a call.
    ThresholdRule { Lower = "lower", Higher = "higher", Amount = "amount", Share = "share" }
);
words!(
    /// How past days are weighted in COH's principal components.
    PcaWeighting { Ewma = "ewma", Equal = "equal" }
);
words!(
    /// How a product's VaR is estimated from its returns.
    VarMethod { Normal = "normal", Historical = "historical" }
);
words!(
    /// Which positions a back-test holds on each past day: today's, or that day's.
    Positions { Current = "current", Actual = "actual" }
);
words!(
    /// Which instruments COH's principal components are fitted to.
    PcaScope { Account = "account", Market = "market" }
);
words!(
    /// What a bond's minimum range is a share of.
    MinRangeOn { Price = "price", Yield = "yield" }
);
words!(
    /// How often an equity's bottom volatility is estimated anew.
    BottomUpdate { Daily = "daily", Monthly = "monthly" }
);
words!(
    /// Which delivery days make up a power account's series: all with a trade, or those with a net payment.
    PaymentSeries { Traded = "traded", Paying = "paying" }
);
words!(
    /// The three independent parts of a COH account.
    Group { Equity = "equity", FixedIncome = "fixed_income", Currency = "currency" }
);

/// Every parameter in force. Each field is a section of the keys.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Params {
    pub pamp: PampParams,
    pub rbm: RbmParams,
    pub collateral: CollateralParams,
    pub coh: CohParams,
    pub es: EsParams,
    pub fund: FundParams,
    pub backtest: BacktestParams,
    pub derivatives: DerivativesParams,
    pub power: PowerParams,
    pub doubts: DoubtParams,
    pub runs: RunTimes,
    pub calls: BTreeMap<Model, Deadlines>,
    pub review: ReviewParams,
    pub monitoring: MonitoringParams,
    pub reconcile: ReconcileParams,
}

/// `calls.rbm.*` and its like: when one model's calls have to be met.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Deadlines {
    pub intraday_minutes: usize,
    pub next_day: Time,
}

/// `review.*`: how often parameters are reviewed, and when a buffer is released or rebuilt.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ReviewParams {
    pub months: i32,
    pub rise_days: [usize; 2],
    pub rise: [f64; 2],
    pub normal_buffer: f64,
    pub rebuild_step: f64,
}

/// `monitoring.*`: which changes of requirements are unusual.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct MonitoringParams {
    pub level_change: f64,
    pub share_change: f64,
}

/// `reconcile.*`: the comparison with the clearing system's figures.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ReconcileParams {
    pub tolerance: f64,
    pub days: usize,
}

/// `doubts.*`: when the input is doubted, and when that makes an account doubtful.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct DoubtParams {
    pub materiality: f64,
    pub hedged_multiple: f64,
    pub stale_days: usize,
    pub repeated_days: usize,
    pub frozen_days: usize,
    pub repeated_share: f64,
    pub sparse_days: i32,
    pub min_history: usize,
    pub jump: f64,
    pub recent_jump: f64,
    pub recent_sigmas: f64,
    pub recent_days: usize,
    pub split_tolerance: f64,
    pub spread_correlation: f64,
    pub trade_price: f64,
    pub option_move: f64,
    pub option_factor: f64,
    pub future_factor: f64,
    pub fx_factor: f64,
    pub fx_days: i32,
    pub streak_days: usize,
}

/// `pamp.*`: the risk factors of cash instruments.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct PampParams {
    pub equity: PampKind,
    pub bond: PampKind,
    pub certificate: PampKind,
    pub warrant: PampKind,
    pub rounding: usize,
    #[serde(default)]
    pub category: BTreeMap<String, CategoryLimits>,
    #[serde(default)]
    pub instrument: BTreeMap<String, PampOverride>,
}

/// `pamp.category."ID".*`: what holds for the instruments of one category in place of their kind's limits.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct CategoryLimits {
    pub floor: Option<f64>,
    pub cap: Option<f64>,
}

/// `pamp.equity.*` and its like: the risk factors of one kind of instrument.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct PampKind {
    pub confidence: f64,
    pub holding_days: usize,
    pub lookbacks: Vec<usize>,
    pub floor: f64,
    pub cap: f64,
    pub min_history: usize,
    pub default: f64,
    pub extra_sets: Vec<PampSet>,
}

/// One entry of `extra_sets`: a further way to measure a risk factor.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct PampSet {
    pub lookback: usize,
    pub holding_days: usize,
    pub confidence: f64,
}

/// `pamp.instrument."ID".*`: what holds for one instrument in place of its kind's parameters.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct PampOverride {
    pub floor: Option<f64>,
    pub cap: Option<f64>,
    #[serde(default)]
    pub exclude: Vec<Day>,
    pub reason: Option<String>,
}

/// `rbm.*`: the risk based margin and its calls.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct RbmParams {
    pub buffer: f64,
    pub rating_surplus: [f64; 8],
    pub surplus_operation: SurplusOperation,
    pub threshold_amount: f64,
    pub threshold_share: f64,
    pub threshold_rule: ThresholdRule,
    pub early_release_above: f64,
}

/// `es.*`: expected shortfall.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct EsParams {
    pub confidence: f64,
    pub holding_days: usize,
    pub lookback: usize,
    pub lambda: f64,
    pub seed_days: usize,
    pub scaling: f64,
    pub stress_days: usize,
    pub stress_weight: f64,
    pub max_offset: f64,
    pub floor: f64,
    pub min_closes: usize,
    pub stale_days: usize,
}

/// `collateral.*`: the value of what is pledged.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct CollateralParams {
    pub haircut: f64,
    pub holding_days: usize,
    pub confidence: f64,
}

/// `coh.*`: the Correlation Haircut.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct CohParams {
    pub lambda: f64,
    pub observations: usize,
    pub confidence: f64,
    pub max_offset: f64,
    pub liquidation_days: usize,
    pub volume_share: f64,
    pub equal_spread: f64,
    pub wrong_way_vol: f64,
    pub pca_weighting: PcaWeighting,
    pub pca_scope: PcaScope,
    pub min_returns: usize,
    pub stale_days: usize,
    pub bottom_days: usize,
    pub bottom_update: BottomUpdate,
    pub days_per_year: usize,
    pub financial_resources: Option<f64>,
    pub resources_share: f64,
    pub equity: CohGroup,
    pub fixed_income: CohGroup,
    pub currency: CohGroup,
}

/// `coh.equity.*` and its like: the grids of one [`Group`]. A field with a default is a key of some groups only.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct CohGroup {
    pub sigmas_up: f64,
    pub sigmas_down: f64,
    pub residual_sigmas: f64,
    pub pc1_sigmas: f64,
    pub pc2_sigmas: f64,
    pub min_range: f64,
    pub default_vol: f64,
    pub bottom_vol: Option<f64>,
    #[serde(default)]
    pub min_range_certificate: f64,
    #[serde(default)]
    pub min_range_warrant: f64,
    pub min_range_on: Option<MinRangeOn>,
    #[serde(default)]
    pub yield_floor: f64,
    #[serde(default)]
    pub spread_step: f64,
    #[serde(default)]
    pub bottom_vols: Vec<Bucket>,
}

/// One entry of `bottom_vols`: the bottom volatility of the bonds of one rating, up to some years to maturity.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Bucket {
    pub rating: String,
    pub years: f64,
    pub vol: f64,
}

/// `power.*`: the margin of the electricity spot market.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct PowerParams {
    pub confidence: f64,
    pub lookback_days: i32,
    pub series: PaymentSeries,
    pub buffer: f64,
    pub risk_premium: [f64; 5],
    pub base_horizon: i32,
    pub max_horizon: i32,
    pub holiday_adjustment: Option<i32>,
    pub min_mean: f64,
    pub min_sigma: f64,
    pub min_margin: f64,
    pub rounding: f64,
    pub green_factor: f64,
    pub price_buffer: PriceBuffer,
    #[serde(default)]
    pub blocks: BTreeMap<String, Vec<usize>>,
}

/// `power.price_buffer.*`: what is added to the estimated price of an order.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct PriceBuffer {
    pub confidence: f64,
    pub lookbacks: Vec<i32>,
    pub floor: Option<f64>,
    pub cap: Option<f64>,
}

/// `derivatives.*`: the VaR and the scan of futures and options.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct DerivativesParams {
    pub confidence: f64,
    pub liquidation_days: usize,
    pub lookback: usize,
    pub buffer: f64,
    pub stressed: bool,
    pub var_method: VarMethod,
    pub stress_since: Option<Day>,
    pub significant_digits: i32,
    pub average_days: usize,
    pub vol_scan: f64,
    pub extreme_multiple: f64,
    pub extreme_cover: f64,
    pub lookahead_days: usize,
    pub calendar_share: f64,
    #[serde(default)]
    pub product: BTreeMap<String, ProductOverride>,
}

/// `derivatives.product."ID".*`: what holds for one product in place of its row in `products`.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ProductOverride {
    pub price_scan: Option<f64>,
    pub vol_scan: Option<f64>,
    pub calendar_charge: Option<f64>,
    pub short_option_minimum: Option<f64>,
    pub rate: Option<f64>,
    pub dividend_yield: Option<f64>,
    pub delivery_days: Option<usize>,
    pub delivery_charge: Option<f64>,
    pub delivery_lead_days: Option<usize>,
    #[serde(default)]
    pub calendar_pairs: Vec<ExpiryPair>,
    pub stressed: Option<bool>,
    pub proxy: Option<String>,
    pub class: Option<ProductClass>,
    pub reason: Option<String>,
}

/// One entry of `calendar_pairs`: the charge, in price points, for a unit that is spread between two expiries.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ExpiryPair {
    pub first: Day,
    pub second: Day,
    pub charge: f64,
}

impl DerivativesParams {
    /// Whether the buffer of the product with this id is used up.
    pub fn is_stressed(&self, product: &str) -> bool {
        let own = self.product.get(product).and_then(|own| own.stressed);
        own.unwrap_or(self.stressed)
    }
}

/// `backtest.*`: what a back-test covers.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct BacktestParams {
    pub days: usize,
    pub positions: Positions,
}

/// `fund.*`: the size of the default fund and its split.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct FundParams {
    pub cover: usize,
    pub stress_days: usize,
    pub margin_days: usize,
    pub fixed_direct: f64,
    pub fixed_general: f64,
    pub dedicated_resources: f64,
    pub minimum_capital: f64,
    pub liquid_resources: Option<f64>,
    pub models: Vec<Model>,
    pub worst_move: bool,
    pub worst_move_days: usize,
    pub stressed_credit_factor: bool,
}

impl FundParams {
    /// Whether the fund covers the accounts of a model.
    pub fn covers(&self, model: Model) -> bool {
        self.models.contains(&model)
    }
}

impl PampParams {
    /// The parameters of one kind; none for the kinds that have no risk factor.
    pub fn of(&self, kind: Kind) -> Option<&PampKind> {
        match kind {
            Kind::Equity => Some(&self.equity),
            Kind::Bond => Some(&self.bond),
            Kind::Certificate => Some(&self.certificate),
            Kind::Warrant => Some(&self.warrant),
            Kind::Future | Kind::Option | Kind::Index => None,
        }
    }
}

impl CohParams {
    /// The parameters of one group.
    pub fn of(&self, group: Group) -> &CohGroup {
        match group {
            Group::Equity => &self.equity,
            Group::FixedIncome => &self.fixed_income,
            Group::Currency => &self.currency,
        }
    }

    /// What a daily volatility is multiplied by to make it yearly.
    pub fn yearly(&self) -> f64 {
        (self.days_per_year as f64).sqrt()
    }
}

/// The names of the blocks of hours that need no definition.
pub(crate) const STANDARD_BLOCKS: [&str; 3] = ["base", "peak", "offpeak"];

const ALL_HOURS: RangeInclusive<usize> = 1..=24;
/// The hours from 08:00 to 20:00.
const PEAK_HOURS: RangeInclusive<usize> = 9..=20;

impl PowerParams {
    /// Each block with its hours: the standard ones, unless they are redefined, then the user's.
    pub fn all_blocks(&self) -> Vec<(&str, Vec<usize>)> {
        let [base, peak, offpeak] = STANDARD_BLOCKS;
        let offpeak_hours = ALL_HOURS.filter(|hour| !PEAK_HOURS.contains(hour));
        let mut blocks = vec![
            (base, ALL_HOURS.collect()),
            (peak, PEAK_HOURS.collect()),
            (offpeak, offpeak_hours.collect()),
        ];
        blocks.retain(|(name, _)| !self.blocks.contains_key(*name));
        for (name, hours) in &self.blocks {
            blocks.push((name, hours.clone()));
        }
        blocks
    }
}
