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
            portfolio::Portfolio,
            range::{Background, Universe},
            reference::{Fit, Fitter},
        },
        pamp::RiskFactors,
    },
    params::{CohParams, Group, PampParams, Params, PcaScope},
    snapshot::Market,
};

/// The prices that a stage sees: their digest, and the day and run.
type PricesKey = (u64, Moment);

fn prices_key(market: &Market) -> PricesKey {
    (market.snapshot.prices.digest, market.moment)
}

/// Some accounts' positions on one day, with what has been worked out from them.
pub(crate) struct Books {
    pub books: Vec<(AccountId, Result<Arc<Book>, String>)>,
    portfolios: Lazy<Result<Arc<Portfolio>, String>>,
    fits: Memo<(ewma::Settings, PcaScope), Fits>,
    coh: Memo<CohParams, Lazy<Result<coh::account::Margin, String>>>,
}

struct Fits {
    fitter: Fitter,
    by_book: Lazy<Arc<[Fit; 3]>>,
}

impl Books {
    pub fn new(accounts: &[AccountId], book: impl Fn(AccountId) -> Result<Book, String> + Sync) -> Self {
        let books = accounts.par_iter().map(|account| (*account, book(*account).map(Arc::new))).collect();
        Self { books, portfolios: Lazy::new(accounts.len()), fits: Memo::default(), coh: Memo::default() }
    }
}

#[derive(Default)]
pub(crate) struct Stages {
    books: Memo<(PricesKey, u64), Books>,
    risk_factors: Memo<(PricesKey, PampParams), RiskFactors>,
    ewmas: Memo<(PricesKey, ewma::Settings), Ewmas>,
    backgrounds: Memo<(PricesKey, usize), Background>,
    universes: Memo<(PricesKey, CohParams), Universe>,
}

impl Stages {
    /// Every account's open positions.
    pub fn books(&self, market: &Market) -> Arc<Books> {
        let all = || market.snapshot.account_ids().collect::<Vec<_>>();
        self.books.get((prices_key(market), market.snapshot.trades.digest), || {
            Books::new(&all(), |account| Book::open(market, account))
        })
    }

    pub fn risk_factors(&self, market: &Market, params: &PampParams) -> Arc<RiskFactors> {
        self.risk_factors.get((prices_key(market), params.clone()), || RiskFactors::new(market, params))
    }

    pub fn universe(&self, market: &Market, params: &CohParams) -> Arc<Universe> {
        let (key, settings) = (prices_key(market), ewma::Settings::of(params));
        self.universes.get((key, params.clone()), || {
            let ewmas = self.ewmas.get((key, settings), || Ewmas::new(market, settings));
            let background =
                self.backgrounds.get((key, params.bottom_days), || Background::new(market, params.bottom_days));
            Universe::new(market, params, ewmas, background)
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
        let uses = |wanted: Model| books.books.iter().any(|(account, _)| model(*account) == wanted);
        let coh = uses(Model::Coh).then(|| self.coh(market, &params.coh, books));
        let margin = |at: usize| {
            let (account, book) = &books.books[at];
            let book = book.as_ref().map_err(String::clone)?;
            match (model(*account), &coh) {
                (Model::Rbm, _) => crate::models::rbm::margin(market, &params.rbm, book, &risk_factor).map(Margin::Rbm),
                (Model::Coh, Some(_)) if params.coh.financial_resources.is_some() => {
                    Err("the large position add-on is not available yet".into())
                }
                (Model::Coh, Some(coh)) => coh(at, book).map(Margin::Coh),
                (model, _) => Err(format!("the {model} model is not available yet")),
            }
        };
        (0..books.books.len()).into_par_iter().with_max_len(1).map(|at| job.check().map(|()| margin(at))).collect()
    }

    /// A function from a book and its place to its COH margin.
    fn coh<'a>(
        &self,
        market: &'a Market,
        params: &CohParams,
        books: &'a Books,
    ) -> impl Fn(usize, &Arc<Book>) -> Result<coh::account::Margin, String> + Sync + use<'a> {
        let (universe, count) = (self.universe(market, params), books.books.len());
        let fresh = || Fits { fitter: Fitter::new(params.pca_scope), by_book: Lazy::new(count) };
        let fits = books.fits.get((ewma::Settings::of(params), params.pca_scope), fresh);
        let margins = books.coh.get(params.clone(), || Lazy::new(count));
        move |at, book| {
            let compute = || {
                let portfolio = books.portfolios.get(at, || Portfolio::new(market, book).map(Arc::new)).clone()?;
                let fit = |group: usize| fits.fitter.fit(market, &universe.ewmas, &portfolio, Group::ALL[group]);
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
