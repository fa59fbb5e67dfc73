//! The legal checks that need the data as well as the parameters.

use std::collections::{BTreeMap, BTreeSet};

use super::{inputs::RunInputs, run::Run};
use crate::{
    domain::*,
    market::Market,
    math::{Bounded, order::Confidence},
    models::{
        derivatives::{range_under_its_var, spread_checks},
        pamp::{FactorSource, RiskFactors, SetFigures},
        power::buffers::PeriodBuffer,
    },
    params::{Key, LegalCheck, LegalFinding, LegalRule, PampParams, PriceBuffer, TEN_YEARS},
};

/// Twelve months, in clearing days.
const ONE_YEAR: usize = 250;

/// A cap from here on asks for about the whole price, and is not counted as undercutting anything.
///
/// CCP Austria, Margin Calculation Methodology, section 2.2.3, finds more than that unreasonable for a cash product.
const WHOLE_PRICE: f64 = 0.99;

impl Run {
    /// Every legal check that was made, in the order of the articles.
    pub fn legal_checks(&self) -> Vec<LegalCheck> {
        let market = self.market();
        let mut checks = self.case.overrides.legal_checks();
        let is_the_tool = |check: &LegalCheck| {
            let section = check
                .key
                .as_ref()
                .and_then(|key| Model::from_word(key.path()[0]).ok());
            check.rule == LegalRule::TenYears
                && section.is_some_and(|model| !market.accounts_of(model).is_empty())
        };
        if checks.iter().any(is_the_tool) {
            checks.extend(history_check(market, LegalRule::TenYears, TEN_YEARS));
        }
        checks.extend(history_check(market, LegalRule::Lookback, ONE_YEAR));
        checks.extend(cap_checks(&self.case.inputs, &self.risk_factors));
        checks.extend(range_checks(&self.case.inputs));
        checks.extend(spread_checks(market));
        checks.sort_by_key(|check| (check.rule, check.finding));
        checks
    }
}

/// A look-back is no longer than the prices. None for a house without any.
fn history_check(market: &Market, rule: LegalRule, wanted_days: usize) -> Option<LegalCheck> {
    let days = market.t()? + 1;
    Some(LegalCheck {
        rule,
        key: None,
        found: format!(
            "The prices go back {} years",
            text::fixed(days as f64 / ONE_YEAR as f64, 1)
        ),
        finding: if days >= wanted_days {
            LegalFinding::Met
        } else {
            LegalFinding::ShortHistory
        },
        warning: None,
    })
}

/// A cap under what the confidence asks for takes that confidence away. Gives one check for each cap that does so, or
/// else one that is met.
pub(crate) fn cap_checks(inputs: &RunInputs, factors: &RiskFactors) -> Vec<LegalCheck> {
    let market = inputs.market();
    let mut capped = BTreeMap::<Key, Vec<String>>::new();
    for id in margined_instruments(inputs) {
        if let Some(factor) = factors
            .get(id)
            .filter(|factor| factor.source == FactorSource::Cap)
            && factor.value < WHOLE_PRICE
            && let Some(needed) = factor.calculated
            && let Some(key) = cap_of(market, &inputs.params.pamp, id)
        {
            capped.entry(key).or_default().push(format!(
                "{} needs {}",
                market[id].id,
                text::percent(needed)
            ));
        }
    }
    for (key, needs) in defaults_in_place_of_history(inputs, factors) {
        capped.entry(key).or_default().push(needs);
    }
    let periods = capped_periods(market, &inputs.params.power.price_buffer);
    if let (Ok(key), false) = (Key::parse("power.price_buffer.cap"), periods.is_empty()) {
        capped.insert(key, periods);
    }
    if capped.is_empty() {
        return vec![LegalCheck {
            rule: LegalRule::Confidence,
            key: None,
            found: "No cap undercuts it".into(),
            finding: LegalFinding::Met,
            warning: None,
        }];
    }
    capped
        .into_iter()
        .map(|(key, needs)| undercutting(key, &needs))
        .collect()
}

/// The margined instruments that have a year of closes and still get a default, which is less than those closes ask for.
/// Each comes with the minimum history that keeps its closes out.
fn defaults_in_place_of_history(inputs: &RunInputs, factors: &RiskFactors) -> Vec<(Key, String)> {
    let market = inputs.market();
    let mut undercut = Vec::new();
    for id in margined_instruments(inputs) {
        if let Some(factor) = factors.get(id)
            && factor.calculated.is_none()
            && factor.history_days >= ONE_YEAR
            && factor.value < WHOLE_PRICE
            && let Some(needed) = factor
                .sets
                .iter()
                .map(SetFigures::largest)
                .reduce(f64::at_least)
            && needed > factor.value
            && let Ok(key) = Key::parse(&format!("pamp.{}.min_history", market.kind(id)))
        {
            undercut.push((
                key,
                format!("{} needs {}", market[id].id, text::percent(needed)),
            ));
        }
    }
    undercut
}

/// One check for each scan range that is set under its product's VaR. The run's own notice of it is `scan_below_var`.
pub(crate) fn range_checks(inputs: &RunInputs) -> Vec<LegalCheck> {
    let market = inputs.market();
    let mut checks = Vec::new();
    for product in market.product_ids() {
        let code = market.product_code(product);
        if let Some(var) = range_under_its_var(market, &inputs.params.derivatives, product)
            && let Ok(key) = Key::parse(&format!("derivatives.product.\"{code}\".price_scan"))
        {
            checks.push(undercutting(
                key,
                &[format!("its VaR is {}", text::fixed(var, 4))],
            ));
        }
    }
    checks
}

fn undercutting(key: Key, needs: &[String]) -> LegalCheck {
    let rule = LegalRule::Confidence;
    let needs = text::some_of(&needs.iter().map(String::as_str).collect::<Vec<_>>());
    LegalCheck {
        rule,
        found: format!("The {} undercuts the confidence: {needs}", key.name()),
        finding: LegalFinding::Past,
        warning: Some(format!(
            "{key} undercuts the confidence: {needs}. {}",
            rule.asks_for(rule.in_words())
        )),
        key: Some(key),
    }
}

/// What the `rbm` accounts hold; in a snapshot without any account, all instruments.
fn margined_instruments(inputs: &RunInputs) -> BTreeSet<InstrumentId> {
    let market = inputs.market();
    if market.account_ids().next().is_none() {
        return market.instrument_ids().collect();
    }
    let mut is_held = vec![false; market.instrument_count()];
    for account in market.accounts_of(Model::Rbm) {
        for trade in inputs.ledger.blotter().open_rows(account) {
            is_held[trade.instrument.index()] = true;
        }
    }
    market
        .instrument_ids()
        .filter(|id| is_held[id.index()])
        .collect()
}

/// The parameter that gives an instrument its cap.
fn cap_of(market: &Market, params: &PampParams, id: InstrumentId) -> Option<Key> {
    let instrument = &market[id];
    let has_cap = |name: &&str| {
        params
            .category
            .get(*name)
            .is_some_and(|limits| limits.cap.is_some())
    };
    let section = if params
        .instrument
        .get(&*instrument.id)
        .is_some_and(|own| own.cap.is_some())
    {
        format!("instrument.\"{}\"", instrument.id)
    } else if let Some(category) = instrument.category.as_deref().filter(has_cap) {
        format!("category.\"{category}\"")
    } else {
        instrument.kind.to_string()
    };
    Key::parse(&format!("pamp.{section}.cap")).ok()
}

/// The price buffers that would be larger without their cap.
fn capped_periods(market: &Market, params: &PriceBuffer) -> Vec<String> {
    if params.cap.is_none() {
        return Vec::new();
    }
    let uncapped = PriceBuffer {
        cap: None,
        ..params.clone()
    };
    let confidence = Confidence::new(params.confidence);
    let mut capped = Vec::new();
    for zone in market.zones() {
        for period in zone.periods() {
            let buffer =
                |params| PeriodBuffer::new(zone, period, market.day(), params, &confidence).buffer;
            if let Some(needed) = buffer(&uncapped).filter(|needed| Some(*needed) > buffer(params))
            {
                capped.push(format!("{period} needs {}", text::cents(needed)));
            }
        }
    }
    capped
}
