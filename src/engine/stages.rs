//! The stages of a run, each cached under exactly what it depends on.

use std::sync::Arc;

use rayon::prelude::*;

use super::{Halt, Job, Margin, Memo};
use crate::{
    domain::*,
    models::{
        Lazy,
        book::Book,
        coh::{
            self,
            ewma::{self, Ewmas},
            large_position::LargePosition,
            portfolio::Portfolio,
            range::{Background, Universe},
            reference::{Fit, Fitter},
        },
        collateral::Collateral,
        derivatives::{self, scan::Scan},
        options::Options,
        pamp::RiskFactors,
        power, rbm,
        stress::Shocks,
    },
    params::{CohParams, DerivativesParams, FundParams, Group, PampParams, Params, PcaScope},
    snapshot::Market,
};

/// The prices that a stage sees: their digest, that of the terms that options are priced by, and the day and run.
type PricesKey = (u64, u64, Moment);

fn prices_key(market: &Market) -> PricesKey {
    (
        market.snapshot.prices.digest,
        market.snapshot.pricing_digest,
        market.moment,
    )
}

/// An account's positions, or why they cannot be valued.
pub(crate) type Opened = (AccountId, Result<Arc<Book>, String>);

/// Some accounts' positions on one day, with what has been worked out from them.
pub(crate) struct Books {
    pub books: Vec<Opened>,
    portfolios: Lazy<Result<Arc<Portfolio>, String>>,
    fits: Memo<(ewma::Settings, PcaScope), Fits>,
    coh: Memo<CohParams, Lazy<Result<coh::account::Margin, String>>>,
}

struct Fits {
    fitter: Fitter,
    by_book: Lazy<Arc<[Fit; 3]>>,
}

impl Books {
    pub fn new(
        accounts: &[AccountId],
        book: impl Fn(AccountId) -> Result<Book, String> + Sync,
    ) -> Self {
        let books = accounts
            .par_iter()
            .map(|account| (*account, book(*account).map(Arc::new)))
            .collect();
        Self {
            books,
            portfolios: Lazy::new(accounts.len()),
            fits: Memo::default(),
            coh: Memo::default(),
        }
    }
}

#[derive(Default)]
pub(crate) struct Stages {
    books: Memo<(PricesKey, u64), Books>,
    risk_factors: Memo<(PricesKey, PampParams), RiskFactors>,
    ewmas: Memo<(PricesKey, ewma::Settings), Ewmas>,
    backgrounds: Memo<(PricesKey, usize), Background>,
    options: Memo<PricesKey, Options>,
    scans: Memo<(PricesKey, DerivativesParams), Scan>,
    scenarios: Memo<PricesKey, Vec<Shocks>>,
    worst_moves: Memo<(PricesKey, usize, usize), Vec<Shocks>>,
    universes: Memo<(PricesKey, CohParams), Universe>,
}

impl Stages {
    /// Every account's open positions.
    pub fn books(&self, market: &Market) -> Arc<Books> {
        let all = || market.snapshot.account_ids().collect::<Vec<_>>();
        self.books
            .get((prices_key(market), market.snapshot.trades.digest), || {
                Books::new(&all(), |account| Book::open(market, account))
            })
    }

    pub fn risk_factors(&self, market: &Market, params: &PampParams) -> Arc<RiskFactors> {
        self.risk_factors
            .get((prices_key(market), params.clone()), || {
                RiskFactors::new(market, params)
            })
    }

    pub fn options(&self, market: &Market) -> Arc<Options> {
        self.options
            .get(prices_key(market), || Options::new(market))
    }

    pub fn scan(&self, market: &Market, params: &DerivativesParams) -> Arc<Scan> {
        self.scans.get((prices_key(market), params.clone()), || {
            Scan::new(market, self.options(market), params)
        })
    }

    pub fn universe(&self, market: &Market, params: &CohParams) -> Arc<Universe> {
        let (key, settings) = (prices_key(market), ewma::Settings::of(params));
        self.universes.get((key, params.clone()), || {
            let ewmas = self
                .ewmas
                .get((key, settings), || Ewmas::new(market, settings));
            let background = self.backgrounds.get((key, params.bottom_days), || {
                Background::new(market, params.bottom_days)
            });
            Universe::new(self.options(market), params, ewmas, background)
        })
    }

    /// Each book's margin under `model(account)`, in the order of `books`.
    pub fn margins(
        &self,
        (market, params): (&Market, &Params),
        books: &Books,
        model: impl Fn(AccountId) -> Model + Sync,
        risk_factor: impl Fn(InstrumentId) -> Option<rust_decimal::Decimal> + Sync,
        job: &Job,
    ) -> Result<Vec<Result<Margin, String>>, Halt> {
        let uses = |wanted: Model| {
            books
                .books
                .iter()
                .any(|(account, _)| model(*account) == wanted)
        };
        let coh = uses(Model::Coh).then(|| self.coh(market, &params.coh, books));
        let scan = uses(Model::Derivatives).then(|| self.scan(market, &params.derivatives));
        let margin = |at: usize| {
            let (account, book) = &books.books[at];
            let book = book.as_ref().map_err(String::clone)?;
            match (model(*account), &coh, &scan) {
                (Model::Rbm, ..) => {
                    rbm::margin(market, &params.rbm, book, &risk_factor).map(Margin::Rbm)
                }
                (Model::Coh, Some(coh), _) => coh(at, book).map(Margin::Coh),
                (Model::Derivatives, _, Some(scan)) => {
                    derivatives::account::Margin::new(scan, book).map(Margin::Derivatives)
                }
                _ if book.positions.is_empty() => {
                    power::Margin::new(market, &params.power, *account).map(Margin::Power)
                }
                _ => Err(
                    "it has open rows in the trades table, which the power model does not margin"
                        .into(),
                ),
            }
        };
        let all = (0..books.books.len()).into_par_iter().with_max_len(1);
        let mut margins: Vec<_> = all
            .map(|at| job.check().map(|()| margin(at)))
            .collect::<Result<_, Halt>>()?;
        if params.coh.financial_resources.is_some() {
            let is_coh = |at: &usize| model(books.books[*at].0) == Model::Coh;
            for member in market.snapshot.member_ids() {
                let own = (0..margins.len())
                    .filter(is_coh)
                    .filter(|at| market.snapshot[books.books[*at].0].member == member);
                self.add_large_position(
                    (market, params),
                    books,
                    &own.collect::<Vec<_>>(),
                    &mut margins,
                );
            }
        }
        Ok(margins)
    }

    /// `places` are those of one member's COH accounts. If one cannot be valued, none has a figure.
    fn add_large_position(
        &self,
        (market, params): (&Market, &Params),
        books: &Books,
        places: &[usize],
        margins: &mut [Result<Margin, String>],
    ) {
        let stress = || {
            let own: Vec<&Book> = places
                .iter()
                .map(|at| books.books[*at].1.as_deref().map_err(String::clone))
                .collect::<Result<_, _>>()?;
            let collateral = own
                .iter()
                .map(|book| Ok(Collateral::of(market, &params.collateral, book.account)?.total));
            LargePosition::new(
                &self.options(market),
                &params.coh,
                &self.table_scenarios(market),
                &own,
                collateral.sum::<Result<_, String>>()?,
            )
        };
        let stress = stress()
            .map(Arc::new)
            .map_err(|why| format!("its member's large position add-on is unknown: {why}"));
        for at in places {
            match (&mut margins[*at], &stress) {
                (Ok(Margin::Coh(margin)), Ok(stress)) => {
                    margin.member_stress = Some(stress.clone())
                }
                (margin @ Ok(_), Err(why)) => *margin = Err(why.clone()),
                _ => {}
            }
        }
    }

    /// The scenarios of the `stress` table that exist on the day.
    pub fn table_scenarios(&self, market: &Market) -> Arc<Vec<Shocks>> {
        self.scenarios
            .get(prices_key(market), || Shocks::of_table(market))
    }

    pub fn worst_moves(
        &self,
        market: &Market,
        holding_days: usize,
        days: usize,
    ) -> Arc<Vec<Shocks>> {
        self.worst_moves
            .get((prices_key(market), holding_days, days), || {
                Shocks::worst_moves(market, holding_days, days)
            })
    }

    /// All of the day's scenarios: the table's, then the worst move.
    pub fn scenarios(&self, market: &Market, params: &FundParams) -> Vec<Shocks> {
        let worst = params
            .worst_move
            .then(|| self.worst_moves(market, params.worst_move_days, 1));
        self.table_scenarios(market)
            .iter()
            .chain(worst.iter().flat_map(|worst| worst.iter()))
            .cloned()
            .collect()
    }

    /// A function from a book and its place to its COH margin.
    fn coh<'a>(
        &self,
        market: &'a Market,
        params: &CohParams,
        books: &'a Books,
    ) -> impl Fn(usize, &Arc<Book>) -> Result<coh::account::Margin, String> + Sync + use<'a> {
        let (universe, count) = (self.universe(market, params), books.books.len());
        let fresh = || Fits {
            fitter: Fitter::new(params.pca_scope),
            by_book: Lazy::new(count),
        };
        let fits = books
            .fits
            .get((ewma::Settings::of(params), params.pca_scope), fresh);
        let margins = books.coh.get(params.clone(), || Lazy::new(count));
        move |at, book| {
            let compute = || {
                let portfolio = books
                    .portfolios
                    .get(at, || Portfolio::new(market, book).map(Arc::new))
                    .clone()?;
                let fit = |group: usize| {
                    fits.fitter
                        .fit(market, &universe.ewmas, &portfolio, Group::ALL[group])
                };
                coh::account::Margin::new(
                    &universe,
                    &portfolio,
                    fits.by_book.get(at, || Arc::new(std::array::from_fn(fit))),
                )
            };
            margins.get(at, compute).clone()
        }
    }
}
