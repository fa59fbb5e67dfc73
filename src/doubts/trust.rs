//! Each account's certainty, from the doubts that have a claim on it.

use std::{
    cmp::Reverse,
    collections::BTreeMap,
    sync::{Arc, OnceLock},
};

use super::{
    activity::MissingDays,
    exposure::Holdings,
    house::{self, HouseConcerns},
    prices::{PriceConcerns, PriceInputs},
    rows::RowExaminer,
    spreads,
    stake::{Claim, Holding, Stake, as_money},
};
use crate::{
    domain::*,
    market::{Ledger, Market},
    math::Bounded,
    models::{derivatives::Scan, method::ModelDoubt},
    params::{DoubtParams, Params},
    snapshot::{Asset, Confirmation, schema::TableSchema},
    work::{Cache, Lazy, Stage},
};

/// However small an account's requirement, this share of its gross value counts.
const LEAST_COUNTED_SHARE: f64 = 0.2;

/// How far one account's figures can be trusted, and why.
#[derive(Clone, Debug)]
pub(crate) struct Verdict {
    pub certainty: Certainty,
    /// The doubts that nobody has confirmed, material or not, the gravest first.
    pub open: Vec<Stake>,
    /// Those that a row of `confirmed` settles.
    pub settled: Vec<Stake>,
    /// Σ |position value|; for power, the unpaid deliveries.
    pub gross_value: Money,
    /// The sum of the open doubts' amounts, in which each holding counts once.
    pub at_stake: Money,
    /// What may be at stake in a firm account: see [`tolerance`].
    pub tolerance: Money,
}

/// One doubt, with all the accounts that it belongs to.
#[derive(Clone, Debug)]
pub(crate) struct HouseDoubt {
    pub doubt: Arc<Doubt>,
    /// In the order of their ids, each with its amount.
    pub accounts: Vec<(AccountId, Money)>,
    pub amount: Money,
    /// Whether it is open, and any of those accounts is not firm.
    pub is_material: bool,
    pub confirmation: Option<Confirmation>,
}

/// The verdicts of a run.
pub(crate) struct Trust {
    /// In the order of the accounts' ids.
    pub verdicts: Vec<Verdict>,
    /// Every doubt once: the material ones, the other open ones, then the settled ones, each by amount.
    pub doubts: Vec<HouseDoubt>,
}

impl Trust {
    pub fn new(market: &Market, verdicts: Vec<Verdict>) -> Self {
        let mut by_key = BTreeMap::<DoubtKey<'_>, HouseDoubt>::new();
        for (account, verdict) in market.account_ids().zip(&verdicts) {
            for stake in verdict.open.iter().chain(&verdict.settled) {
                let entry = by_key
                    .entry(key(&stake.doubt))
                    .or_insert_with(|| HouseDoubt {
                        doubt: stake.doubt.clone(),
                        accounts: Vec::new(),
                        amount: Money::ZERO,
                        is_material: false,
                        confirmation: market.confirmation(&stake.doubt).cloned(),
                    });
                entry.accounts.push((account, stake.amount));
                entry.amount = entry.amount + stake.amount;
                entry.is_material |=
                    entry.confirmation.is_none() && verdict.certainty != Certainty::Firm;
            }
        }
        let mut doubts: Vec<HouseDoubt> = by_key.into_values().collect();
        doubts.sort_by_key(|found| {
            (
                found.confirmation.is_some(),
                !found.is_material,
                Reverse(found.amount),
            )
        });
        Self { verdicts, doubts }
    }
}

/// What names a doubt: its code, subject and date.
type DoubtKey<'a> = (NoticeCode, &'a str, Day);

fn key(doubt: &Doubt) -> DoubtKey<'_> {
    (doubt.code, &doubt.subject, doubt.date)
}

/// The doubts about trades and about missing days. No edit of a margin parameter changes them.
struct RowClaims {
    ledger: Ledger,
    /// As it was loaded.
    market: Market,
    params: DoubtParams,
    missing_days: OnceLock<MissingDays>,
    by_account: Lazy<Vec<Claim>>,
    by_pledged_instrument: Lazy<Option<Arc<Doubt>>>,
}

impl Stage for RowClaims {
    type Inputs = (Ledger, DoubtParams);

    fn compute((ledger, params): &Self::Inputs, _: &Cache) -> Self {
        Self {
            ledger: ledger.clone(),
            market: ledger.market().as_loaded(),
            params: params.clone(),
            missing_days: OnceLock::new(),
            by_pledged_instrument: Lazy::new(ledger.market().instrument_count()),
            by_account: Lazy::new(ledger.market().account_ids().count()),
        }
    }
}

impl RowClaims {
    fn claims(&self, holdings: Holdings<'_>, gross: f64) -> Vec<Claim> {
        let account = holdings.account;
        let examiner = RowExaminer {
            blotter: self.ledger.blotter(),
            market: &self.market,
            params: &self.params,
            account,
        };
        let mut claims = self
            .by_account
            .get(account.index(), || examiner.trade_claims())
            .clone();
        value_claims_on_positions(&mut claims, holdings);
        for valued in holdings.pledges() {
            claims.extend(examiner.pledge_claims(valued));
            if let asset @ Asset::Security(id) = valued.pledge.asset
                && let Some(doubt) = self
                    .by_pledged_instrument
                    .get(id.index(), || examiner.close_against_all_trades(id))
            {
                claims.push(Claim::new(
                    doubt.clone(),
                    Holding::Pledge(asset),
                    float(valued.value),
                ));
            }
        }
        let missing_days = self
            .missing_days
            .get_or_init(|| MissingDays::new(&self.ledger, &self.params));
        for doubt in missing_days.of(account) {
            let value = gross.at_least(holdings.collateral_value());
            claims.push(Claim::new(doubt.clone(), Holding::Unknown, value));
        }
        claims
    }
}

/// Gives a claim that trades made on their position the value of that position, once.
fn value_claims_on_positions(claims: &mut Vec<Claim>, holdings: Holdings<'_>) {
    let mut last = None;
    claims.retain_mut(|claim| {
        let Holding::Position(id) = claim.holding else {
            return true;
        };
        let position = holdings.book.and_then(|book| book.find(id));
        claim.value = position.map_or(0.0, |position| position.in_base(position.value).abs());
        last.replace(id) != Some(id)
    });
}

/// Every check of one run. It is quick to make, and does its work when it is asked about an account.
pub(crate) struct Checks {
    ledger: Ledger,
    params: Arc<Params>,
    prices: Arc<PriceConcerns>,
    rows: Arc<RowClaims>,
    /// None for a house without spreads.
    scan: Option<Arc<Scan>>,
    house: OnceLock<HouseConcerns>,
}

impl Checks {
    pub fn new(ledger: &Ledger, params: &Arc<Params>, cache: &Cache) -> Self {
        Self {
            prices: cache.stage(PriceInputs {
                market: ledger.market().as_loaded(),
                doubts: params.doubts.clone(),
                pamp: params.pamp.clone(),
                derivatives: params.derivatives.clone(),
            }),
            rows: cache.stage((ledger.clone(), params.doubts.clone())),
            scan: (ledger.market().spread_rules().next())
                .map(|_| cache.stage((ledger.market().clone(), params.derivatives.clone()))),
            house: OnceLock::new(),
            ledger: ledger.clone(),
            params: params.clone(),
        }
    }

    /// The doubts that concern whoever holds an instrument, settled or not.
    pub fn of_instrument(&self, id: InstrumentId) -> impl Iterator<Item = &Doubt> {
        self.prices
            .of_holding(id)
            .iter()
            .map(|concern| &*concern.doubt)
    }

    /// The doubts about a whole table or one of its files, settled or not.
    pub fn of_table(&self, table: &'static TableSchema) -> Vec<Doubt> {
        house::of_table(&self.ledger, self.house(), table)
    }

    fn house(&self) -> &HouseConcerns {
        self.house
            .get_or_init(|| HouseConcerns::new(&self.ledger, &self.params))
    }

    /// An account is doubtful if a doubt is always material, or if the amounts at stake exceed its tolerance.
    pub fn verdict(&self, holdings: Holdings<'_>) -> Verdict {
        let market = self.ledger.market();
        let gross = holdings.gross_value(self.ledger.blotter());
        let (settled, open): (Vec<Claim>, Vec<Claim>) = self
            .claims(holdings, gross)
            .into_iter()
            .partition(|claim| market.confirmation(&claim.doubt).is_some());

        let at_stake = as_money(value_at_stake(&open));
        let tolerance = as_money(tolerance(&self.params.doubts, gross, holdings.requirement));
        let open = stakes(&open);
        let certainty = if holdings.unvalued.is_some() {
            Certainty::Incomplete
        } else if at_stake > tolerance || open.iter().any(|stake| stake.is_always_material) {
            Certainty::Doubtful
        } else {
            Certainty::Firm
        };
        Verdict {
            certainty,
            open,
            settled: stakes(&settled),
            gross_value: as_money(gross),
            at_stake,
            tolerance,
        }
    }

    fn claims(&self, holdings: Holdings<'_>, gross: f64) -> Vec<Claim> {
        let market = self.ledger.market();
        let mut claims = self.house().claims(market, holdings, gross);
        claims.extend(self.rows.claims(holdings, gross));
        claims.extend(holdings.price_claims(self.ledger.blotter(), &self.prices));
        if let Some(scan) = &self.scan {
            claims.extend(spreads::claims(scan, &self.params, holdings));
        }
        if let Some(doubt) = holdings.footing.and_then(|footing| footing.doubt) {
            claims.push(Claim::new(
                of_its_model(market, holdings.account, doubt),
                Holding::Everything,
                gross,
            ));
        }
        if let Some(reason) = holdings.unvalued {
            let doubt = incomplete(market, holdings.account, reason);
            let value = gross.at_least(holdings.collateral_value());
            claims.push(Claim::new(doubt, Holding::Unknown, value));
        }
        claims.retain(|claim| claim.value != 0.0 || claim.holding == Holding::Unknown);
        claims
    }
}

/// `doubts.materiality` × the gross value, which for a hedged account counts only as a multiple of its requirement.
fn tolerance(params: &DoubtParams, gross: f64, requirement: Option<Money>) -> f64 {
    let by_requirement =
        requirement.map_or(gross, |amount| params.hedged_multiple * amount.to_f64());
    let counted = gross
        .at_most(by_requirement)
        .at_least(LEAST_COUNTED_SHARE * gross);
    params.materiality * counted
}

fn of_its_model(market: &Market, account: AccountId, doubt: ModelDoubt) -> Doubt {
    let name = &market[account].id;
    let finding = format!("{name}: {}", doubt.finding);
    Doubt::new(doubt.code, name, market.day(), finding)
        .about(Subject::Account(account))
        .standing()
}

fn incomplete(market: &Market, account: AccountId, reason: &Unvalued) -> Doubt {
    let name = &market[account].id;
    let finding = format!("{name} is incomplete and left out of all totals: {reason}");
    Doubt::new(NoticeCode::IncompleteAccount, name, market.day(), finding)
        .about(Subject::Account(account))
}

/// Each holding counts once, at the most that any one doubt puts at stake in it.
fn value_at_stake(claims: &[Claim]) -> f64 {
    let mut by_doubt = BTreeMap::<(Holding, DoubtKey<'_>), f64>::new();
    for claim in claims {
        *by_doubt
            .entry((claim.holding, key(&claim.doubt)))
            .or_default() += claim.value;
    }
    let mut by_holding = BTreeMap::<Holding, f64>::new();
    for ((holding, _), value) in by_doubt {
        let largest = by_holding.entry(holding).or_default();
        *largest = largest.at_least(value);
    }
    // A doubt about everything covers the doubts about its parts.
    let whole = [Holding::Everything, Holding::Unknown].map(|holding| by_holding.remove(&holding));
    let parts: f64 = by_holding.values().sum();
    whole.into_iter().flatten().fold(parts, f64::at_least)
}

/// One stake for each doubt: the cause of being incomplete, those that are always material, then by amount.
fn stakes(claims: &[Claim]) -> Vec<Stake> {
    let mut by_doubt = BTreeMap::<DoubtKey<'_>, Vec<&Claim>>::new();
    for claim in claims {
        by_doubt.entry(key(&claim.doubt)).or_default().push(claim);
    }
    let mut stakes: Vec<Stake> = by_doubt.values().map(|own| Stake::of(own)).collect();
    stakes.sort_by_key(|stake| {
        (
            stake.doubt.can_be_confirmed(),
            !stake.is_always_material,
            Reverse(stake.amount),
        )
    });
    stakes
}
