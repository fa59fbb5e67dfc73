//! The parameters as the models read them. `assets/parameters.toml` says what each one means.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::domain::{Day, Kind, ProductClass, words};

/// Declares sections of parameters. Refusing unknown fields ties each struct to the table.
macro_rules! sections {
    ($($name:ident { $($(#[$attribute:meta])* $field:ident: $type:ty),* $(,)? })*) => {$(
        #[derive(Clone, Debug, PartialEq, Deserialize)]
        #[serde(deny_unknown_fields)]
        pub(crate) struct $name {
            $($(#[$attribute])* pub $field: $type),*
        }
    )*};
}

words!(SurplusOperation { Add = "add", Multiply = "multiply" });
words!(ThresholdRule { Lower = "lower", Higher = "higher", Amount = "amount", Share = "share" });
words!(PcaWeighting { Ewma = "ewma", Equal = "equal" });
words!(VarMethod { Normal = "normal", Historical = "historical" });
words!(Positions { Current = "current", Actual = "actual" });
words!(PcaScope { Account = "account", Market = "market" });
words!(
    /// The three independent parts of a COH account.
    Group { Equity = "equity", FixedIncome = "fixed_income", Currency = "currency" }
);

sections! {
    Params {
        pamp: PampParams,
        rbm: RbmParams,
        collateral: CollateralParams,
        coh: CohParams,
        fund: FundParams,
        backtest: BacktestParams,
        derivatives: DerivativesParams,
        power: PowerParams,
    }

    PampParams {
        equity: PampKind,
        bond: PampKind,
        certificate: PampKind,
        warrant: PampKind,
        rounding: usize,
        #[serde(default)]
        instrument: BTreeMap<String, PampOverride>,
    }

    PampKind {
        confidence: f64,
        holding_days: usize,
        lookbacks: Vec<usize>,
        floor: f64,
        cap: f64,
        min_history: usize,
        default: f64,
        extra_sets: Vec<PampSet>,
    }

    PampSet {
        lookback: usize,
        holding_days: usize,
        confidence: f64,
    }

    PampOverride {
        floor: Option<f64>,
        cap: Option<f64>,
        #[serde(default)]
        exclude: Vec<Day>,
        reason: Option<String>,
    }

    RbmParams {
        buffer: f64,
        rating_surplus: [f64; 8],
        surplus_operation: SurplusOperation,
        threshold_amount: f64,
        threshold_share: f64,
        threshold_rule: ThresholdRule,
        early_release_above: f64,
    }

    CollateralParams {
        haircut: f64,
    }

    CohParams {
        lambda: f64,
        observations: usize,
        max_offset: f64,
        liquidation_days: usize,
        volume_share: f64,
        equal_spread: f64,
        wrong_way_vol: f64,
        pca_weighting: PcaWeighting,
        pca_scope: PcaScope,
        min_returns: usize,
        stale_days: usize,
        bottom_days: usize,
        days_per_year: usize,
        financial_resources: Option<f64>,
        resources_share: f64,
        equity: CohGroup,
        fixed_income: CohGroup,
        currency: CohGroup,
    }

    CohGroup {
        sigmas_up: f64,
        sigmas_down: f64,
        residual_sigmas: f64,
        pc1_sigmas: f64,
        pc2_sigmas: f64,
        min_range: f64,
        default_vol: f64,
        bottom_vol: Option<f64>,
        #[serde(default)]
        min_range_certificate: f64,
        #[serde(default)]
        min_range_warrant: f64,
        #[serde(default)]
        yield_floor: f64,
        #[serde(default)]
        spread_step: f64,
        #[serde(default)]
        bottom_vols: Vec<Bucket>,
    }

    Bucket {
        rating: String,
        years: f64,
        vol: f64,
    }

    PowerParams {
        confidence: f64,
        lookback_days: i32,
        buffer: f64,
        risk_premium: [f64; 5],
        base_horizon: i32,
        max_horizon: i32,
        holiday_adjustment: Option<i32>,
        min_mean: f64,
        min_sigma: f64,
        min_margin: f64,
        rounding: f64,
        green_factor: f64,
        price_buffer: PriceBuffer,
        #[serde(default)]
        blocks: BTreeMap<String, Vec<usize>>,
    }

    PriceBuffer {
        confidence: f64,
        lookbacks: Vec<i32>,
        floor: Option<f64>,
        cap: Option<f64>,
    }

    DerivativesParams {
        confidence: f64,
        liquidation_days: usize,
        lookback: usize,
        buffer: f64,
        stressed: bool,
        var_method: VarMethod,
        stress_since: Option<Day>,
        significant_digits: i32,
        average_days: usize,
        vol_scan: f64,
        extreme_multiple: f64,
        extreme_cover: f64,
        lookahead_days: usize,
        calendar_share: f64,
        #[serde(default)]
        product: BTreeMap<String, ProductOverride>,
    }

    ProductOverride {
        price_scan: Option<f64>,
        vol_scan: Option<f64>,
        calendar_charge: Option<f64>,
        short_option_minimum: Option<f64>,
        rate: Option<f64>,
        dividend_yield: Option<f64>,
        delivery_days: Option<usize>,
        delivery_charge: Option<f64>,
        proxy: Option<String>,
        class: Option<ProductClass>,
        reason: Option<String>,
    }

    BacktestParams {
        days: usize,
        positions: Positions,
    }

    FundParams {
        cover: usize,
        stress_days: usize,
        margin_days: usize,
        fixed_direct: f64,
        fixed_general: f64,
        dedicated_resources: f64,
        worst_move: bool,
        worst_move_days: usize,
        stressed_credit_factor: bool,
    }
}

impl PampParams {
    /// None for the kinds that have no risk factor.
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

pub(crate) const STANDARD_BLOCKS: [&str; 3] = ["base", "peak", "offpeak"];

impl PowerParams {
    /// Each block with its hours: the standard ones, unless they are redefined, then the user's.
    pub fn all_blocks(&self) -> Vec<(&str, Vec<usize>)> {
        let standard = STANDARD_BLOCKS.into_iter().zip([
            (1..=24).collect(),
            (9..=20).collect(),
            (1..=8).chain(21..=24).collect(),
        ]);
        let own = self
            .blocks
            .iter()
            .map(|(name, hours)| (name.as_str(), hours.clone()));
        standard
            .filter(|(name, _)| !self.blocks.contains_key(*name))
            .chain(own)
            .collect()
    }
}
