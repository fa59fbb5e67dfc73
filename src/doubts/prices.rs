//! All doubts about the prices that a holding's value and margin rest on.

use std::{
    collections::BTreeMap,
    sync::{Arc, OnceLock},
};

use super::{
    closes::{CloseDoubt, Examiner, Suspicion, about_instrument},
    concern::{Concern, Reach, Remedy},
    contracts,
    jumps::{JumpKind, size},
    products, rates, stale,
};
use crate::{
    domain::*,
    market::Market,
    math::vector,
    models::{
        derivatives::{Estimator, product_terms},
        method::Footing,
        options::Options,
        pamp::{self, RiskFactors},
    },
    params::{DerivativesParams, DoubtParams, PampParams},
    snapshot::Relation,
    work::{Cache, Lazy, Stage},
};

/// A lasting jump beyond this factor is doubted for the whole look-back, like a split: prices hardly ever do that.
const IMPLAUSIBLE_FACTOR: f64 = 3.0;
/// A holding whose multiplier or currency is in doubt may well be worth this many times as much.
const UNKNOWN_UNIT_FACTOR: f64 = 100.0;
/// Repeats have lowered a risk factor if it would be this many times as high without them.
const LOWERED_FACTOR: f64 = 1.05;
/// A scan range under this share of the VaR is no longer a matter of judgement.
const LOWEST_SCAN_SHARE: f64 = 0.5;

/// The doubts that each instrument's own prices raise. No edit of a margin parameter changes them.
struct OwnConcerns {
    examiner: Examiner,
    options: Arc<Options>,
    /// The first clearing day of the look-back.
    from: usize,
    has_marks: OnceLock<bool>,
    /// What the loader found to say about single instruments.
    of_files: BTreeMap<InstrumentId, Vec<Concern>>,
    by_instrument: Lazy<Vec<Concern>>,
    /// The jumps before the look-back, each with its clearing day.
    older: Lazy<Vec<(usize, Concern)>>,
}

impl Stage for OwnConcerns {
    type Inputs = (Market, DoubtParams, usize);

    fn compute((market, params, from): &Self::Inputs, cache: &Cache) -> Self {
        Self {
            examiner: Examiner::new(market, params),
            options: cache.stage(market.clone()),
            from: *from,
            has_marks: OnceLock::new(),
            of_files: concerns_of_files(market),
            by_instrument: Lazy::new(market.instrument_count()),
            older: Lazy::new(market.instrument_count()),
        }
    }
}

fn concerns_of_files(market: &Market) -> BTreeMap<InstrumentId, Vec<Concern>> {
    let mut concerns = BTreeMap::<InstrumentId, Vec<Concern>>::new();
    for notice in market.file_notices() {
        if let (Subject::Instrument(id), Some(file)) = (notice.subject, &notice.file) {
            let doubt = Doubt::new(
                notice.code,
                &file.name,
                market.day(),
                notice.message.clone(),
            );
            let concern = Concern::new(doubt.about(notice.subject).standing());
            concerns
                .entry(id)
                .or_default()
                .push(concern.mended_by(Remedy::Scale(UNKNOWN_UNIT_FACTOR)));
        }
    }
    concerns
}

impl OwnConcerns {
    fn of(&self, id: InstrumentId) -> &[Concern] {
        self.by_instrument.get(id.index(), || self.examine(id))
    }

    fn older_jumps(&self, instrument: InstrumentId) -> Vec<(usize, Concern)> {
        let mut older = Vec::new();
        for (t, kind) in self.examiner.jumps(instrument).since(0) {
            if t < self.from {
                older.push((
                    t,
                    self.of_close(&CloseDoubt {
                        instrument,
                        t,
                        suspicion: Suspicion::Jump(kind),
                    }),
                ));
            }
        }
        older
    }

    fn examine(&self, id: InstrumentId) -> Vec<Concern> {
        let examiner = &self.examiner;
        let has_marks = *self.has_marks.get_or_init(|| examiner.market.has_marks());
        let mut concerns = contracts::concerns(&self.options, &examiner.params, id);
        concerns.extend(self.of_files.get(&id).into_iter().flatten().cloned());
        concerns.extend(examiner.doubtful_mark(id));
        concerns.extend(examiner.missing_price(id, has_marks));
        concerns.extend(examiner.missing_previous_close(id));
        concerns.extend(examiner.bond_in_fractions(id));
        for close in examiner.doubts(id, self.from) {
            concerns.push(self.of_close(&close));
        }
        concerns
    }

    fn of_close(&self, close: &CloseDoubt) -> Concern {
        let market = &self.examiner.market;
        let concern = Concern::new(close.doubt(market));
        match close.suspicion {
            Suspicion::Jump(kind) => self.of_jump(concern, close, kind),
            Suspicion::Stale | Suspicion::Repeated if market.mark(close.instrument).is_none() => {
                concern
            }
            Suspicion::Stale | Suspicion::Repeated | Suspicion::Sparse(_) => {
                concern.reaching(Reach::Positions)
            }
        }
    }

    /// A move that may well be real is doubted for a short while, and after that only for older trades.
    fn of_jump(&self, concern: Concern, close: &CloseDoubt, kind: JumpKind) -> Concern {
        let Examiner { market, params, .. } = &self.examiner;
        let history = market.history(close.instrument);
        let closes = vector::last(history.up_to(close.t).closes(), 2);
        let factor = closes[0] / closes[1];
        let day = market.days()[close.t];
        let age = market.days().len() - 1 - close.t;
        let reach = match kind {
            JumpKind::Tick(_)
                if self
                    .examiner
                    .jumps(close.instrument)
                    .follows_a_jump(close.t) =>
            {
                Reach::Before(day)
            }
            JumpKind::Tick(_) => Reach::Positions,
            JumpKind::Unit(_) | JumpKind::Split(_) => Reach::All,
            JumpKind::Large if age < params.recent_days || size(factor) > IMPLAUSIBLE_FACTOR => {
                Reach::All
            }
            JumpKind::Unusual if age == 0 => Reach::All,
            JumpKind::Large | JumpKind::Unusual => Reach::Before(day),
        };
        let remedy = match kind {
            JumpKind::Tick(_) => Remedy::Unknown,
            JumpKind::Split(ratio) => Remedy::Split {
                ex_date: day,
                ratio: ratio.value(),
            },
            _ if factor.is_finite() => Remedy::Jump { day, factor },
            _ => Remedy::Price(closes[0]),
        };
        concern.reaching(reach).mended_by(remedy)
    }
}

/// What [`PriceConcerns`] are a function of.
#[derive(PartialEq)]
pub(super) struct PriceInputs {
    /// As it was loaded.
    pub market: Market,
    pub doubts: DoubtParams,
    pub pamp: PampParams,
    pub derivatives: DerivativesParams,
}

/// For each instrument and currency, the doubts that concern whoever holds it.
pub(super) struct PriceConcerns {
    own: Arc<OwnConcerns>,
    pamp: PampParams,
    derivatives: DerivativesParams,
    risk_factors: Arc<RiskFactors>,
    by_currency: OnceLock<Vec<(Currency, Concern)>>,
    by_product: Lazy<Vec<Concern>>,
    by_holding: Lazy<Vec<Concern>>,
}

impl Stage for PriceConcerns {
    type Inputs = PriceInputs;

    fn compute(inputs: &PriceInputs, cache: &Cache) -> Self {
        let market = &inputs.market;
        let from = pamp::lookback_start(market, &inputs.pamp);
        Self {
            own: cache.stage((market.clone(), inputs.doubts.clone(), from)),
            pamp: inputs.pamp.clone(),
            derivatives: inputs.derivatives.clone(),
            risk_factors: cache.stage((market.clone(), inputs.pamp.clone())),
            by_currency: OnceLock::new(),
            by_product: Lazy::new(market.product_ids().count()),
            by_holding: Lazy::new(market.instrument_count()),
        }
    }
}

impl PriceConcerns {
    fn market(&self) -> &Market {
        &self.own.examiner.market
    }

    fn params(&self) -> &DoubtParams {
        &self.own.examiner.params
    }

    pub fn options(&self) -> &Options {
        &self.own.options
    }

    pub fn of_currency(&self, currency: Currency) -> Option<&Concern> {
        let all = self.by_currency.get_or_init(|| {
            let currencies = self.market().foreign_currencies();
            let found = currencies.filter_map(|currency| {
                Some((
                    currency,
                    rates::concern(self.market(), self.params(), currency)?,
                ))
            });
            found.collect()
        });
        let (_, concern) = all.iter().find(|(known, _)| *known == currency)?;
        Some(concern)
    }

    /// Those about an instrument, what it is on, its product and its currency.
    pub fn of_holding(&self, id: InstrumentId) -> &[Concern] {
        self.by_holding.get(id.index(), || self.gather(id))
    }

    /// Those about an equity's closes before the look-back, on days that a margin still rests on.
    pub fn older_jumps(
        &self,
        id: InstrumentId,
        footing: &Footing,
    ) -> impl Iterator<Item = &Concern> {
        let is_equity = self.market().kind(id) == Kind::Equity;
        let all = self.own.older.get(id.index(), || {
            if is_equity {
                self.own.older_jumps(id)
            } else {
                Vec::new()
            }
        });
        all.iter()
            .filter(|(day, _)| footing.rests_on(*day))
            .map(|(_, concern)| concern)
    }

    fn gather(&self, id: InstrumentId) -> Vec<Concern> {
        let market = self.market();
        let mut concerns = self.own.of(id).to_vec();
        concerns.extend(self.lowered_risk_factor(id));
        for source in sources(market, id) {
            for concern in self.own.of(source) {
                concerns.push(seen_from_afar(market, source, concern));
            }
        }
        if let Some(product) = market[id].product {
            concerns.extend(contracts::expired_underlying(market, id));
            concerns.extend_from_slice(
                self.by_product
                    .get(product.index(), || self.of_product(product)),
            );
        }
        concerns.extend(self.of_currency(market[id].currency).cloned());
        concerns
    }

    fn of_product(&self, product: ProductId) -> Vec<Concern> {
        let market = self.market();
        let code = market.product_code(product);
        let about = Subject::Product(product);
        let mut doubts = Vec::new();
        for notice in market.file_notices() {
            if notice.code == NoticeCode::BlankExpiry && notice.subject == about {
                doubts.push(
                    Doubt::new(notice.code, code, market.day(), notice.message.clone()).standing(),
                );
            }
        }
        doubts.extend(self.scan_far_below_var(product));
        doubts.extend(products::doubts(market, &self.derivatives, product));
        let concerns = doubts
            .into_iter()
            .map(|doubt| Concern::new(doubt.about(about)));
        concerns.collect()
    }

    fn scan_far_below_var(&self, product: ProductId) -> Option<Doubt> {
        let market = self.market();
        let scan = product_terms(market, &self.derivatives, product)?.price_scan?;
        market.t()?;
        let var = Estimator::new(market, &self.derivatives)
            .today(product)?
            .var2;
        if scan >= LOWEST_SCAN_SHARE * var {
            return None;
        }
        let code = market.product_code(product);
        let finding = format!(
            "{code}: its scan range of {} is under half its VaR of {}",
            text::number(scan),
            text::fixed(var, 4)
        );
        Some(Doubt::new(NoticeCode::ScanBelowVar, code, market.day(), finding).standing())
    }

    /// Days without a new close count as days without a move, and as history.
    fn lowered_risk_factor(&self, id: InstrumentId) -> Option<Concern> {
        let market = self.market();
        if !self.has_many_repeats(id)? {
            return None;
        }
        let mut basis = self.risk_factors.basis(id)?;
        let days = basis.closes.values.len();
        basis.closes = stale::without_repeats(market.history(id), &basis.closes);
        let as_given = self.risk_factors.get(id)?.value;
        let mended = basis.risk_factor().value;
        if mended <= as_given * LOWERED_FACTOR {
            return None;
        }
        let finding = format!(
            "its risk factor of {} would be {} without the {} of {} that only repeat a close",
            text::percent(as_given),
            text::percent(mended),
            text::fixed((days - basis.closes.values.len()) as f64, 0),
            text::count(days, "day")
        );
        let doubt = about_instrument(
            market,
            id,
            NoticeCode::LoweredRiskFactor,
            market.day(),
            &finding,
        );
        Some(Concern::new(doubt.standing()).reaching(Reach::Positions))
    }

    /// Whether `doubts.repeated_share` of any look-back repeats a close; none for a kind without a risk factor.
    fn has_many_repeats(&self, id: InstrumentId) -> Option<bool> {
        let kind = self.pamp.of(self.market()[id].kind)?;
        let history = self.market().history(id);
        Some(kind.lookbacks.iter().any(|days| {
            let repeats = history.standstills(*days);
            let closes = vector::last(history.closes(), *days).len();
            repeats > 0 && repeats as f64 >= self.params().repeated_share * closes as f64
        }))
    }
}

/// What an instrument is on, what its product is scanned by, and what it is tied to, each once.
fn sources(market: &Market, id: InstrumentId) -> Vec<InstrumentId> {
    let scanned = market.contract_terms(id).map(|terms| terms.underlying);
    let primary = market[market.root(id)].relation.map(Relation::primary);
    let mut sources: Vec<InstrumentId> = market.chain(id).chain(scanned).chain(primary).collect();
    sources.retain(|source| *source != id);
    sources.sort_unstable();
    sources.dedup();
    sources
}

/// A doubt about `source`, as it concerns something that rests on it: by the same factor, and never as a pledge.
fn seen_from_afar(market: &Market, source: InstrumentId, concern: &Concern) -> Concern {
    let remedy = match (concern.remedy, market.price(source)) {
        (Remedy::Price(mended), Ok(price)) if price > 0.0 => Remedy::Scale(mended / price),
        (Remedy::Price(_), _) => Remedy::Unknown,
        (other, _) => other,
    };
    let reach = match concern.reach {
        Reach::All => Reach::Positions,
        other => other,
    };
    concern.clone().reaching(reach).mended_by(remedy)
}
