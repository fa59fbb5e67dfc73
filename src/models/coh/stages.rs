//! What is kept of a set of books from one edit to the next: their portfolios, their fits and their margins.
//!
//! The fit is the costly part, and depends on few parameters.

use std::sync::Arc;

use super::{
    fit::{Fit, Fitter},
    margin::CohMargin,
    portfolio::Portfolio,
    underlying::PerGroup,
    universe::Universe,
};
use crate::{
    domain::Unvalued,
    market::Market,
    models::book::Opened,
    work::{Cache, Lazy, Shared, Stage},
};

/// Each book's positions by underlying.
pub(super) struct Portfolios {
    market: Market,
    books: Shared<Vec<Opened>>,
    by_book: Lazy<Result<Arc<Portfolio>, Unvalued>>,
}

impl Stage for Portfolios {
    type Inputs = (Market, Shared<Vec<Opened>>);

    fn compute((market, books): &Self::Inputs, _: &Cache) -> Self {
        Self {
            market: market.clone(),
            books: books.clone(),
            by_book: Lazy::new(books.len()),
        }
    }
}

impl Portfolios {
    fn get(&self, place: usize) -> Result<&Arc<Portfolio>, Unvalued> {
        let gather = || Portfolio::new(&self.market, self.books[place].book()?).map(Arc::new);
        self.by_book
            .get(place, gather)
            .as_ref()
            .map_err(Unvalued::clone)
    }
}

/// Each portfolio's reference model.
pub(super) struct Fits {
    portfolios: Shared<Portfolios>,
    fitter: Shared<Fitter>,
    by_book: Lazy<PerGroup<Arc<Fit>>>,
}

impl Stage for Fits {
    type Inputs = (Shared<Portfolios>, Shared<Fitter>);

    fn compute((portfolios, fitter): &Self::Inputs, _: &Cache) -> Self {
        Self {
            portfolios: portfolios.clone(),
            fitter: fitter.clone(),
            by_book: Lazy::new(portfolios.books.len()),
        }
    }
}

impl Fits {
    fn get(&self, place: usize) -> Result<&PerGroup<Arc<Fit>>, Unvalued> {
        let portfolio = self.portfolios.get(place)?;
        let market = &self.portfolios.market;
        let fit = |group| self.fitter.fit(market, portfolio, group);
        Ok(self.by_book.get(place, || PerGroup::from_fn(fit)))
    }
}

/// Each book's margin, before the calendar charge and the large position add-on.
pub(super) struct Haircuts {
    universe: Shared<Universe>,
    fits: Arc<Fits>,
    by_book: Lazy<Result<CohMargin, Unvalued>>,
}

impl Stage for Haircuts {
    type Inputs = (Shared<Universe>, Shared<Vec<Opened>>);

    fn compute((universe, books): &Self::Inputs, cache: &Cache) -> Self {
        let portfolios = cache.stage::<Portfolios>((universe.market.clone(), books.clone()));
        Self {
            universe: universe.clone(),
            fits: cache.stage((Shared::new(&portfolios), Shared::new(&universe.fitter))),
            by_book: Lazy::new(books.len()),
        }
    }
}

impl Haircuts {
    /// Has a book's reference model ready.
    pub fn fit(&self, place: usize) -> Result<(), Unvalued> {
        self.fits.get(place).map(|_| ())
    }

    pub fn get(&self, place: usize) -> Result<CohMargin, Unvalued> {
        let margin = self.by_book.get(place, || {
            let portfolio = self.fits.portfolios.get(place)?;
            CohMargin::new(self.universe.arc(), portfolio, self.fits.get(place)?)
        });
        margin.clone()
    }
}
