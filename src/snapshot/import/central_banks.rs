//! The rates of another country's central bank, which are all in, or per, a currency that its file does not name.

use super::{Quoting, rates::Quote, recognise::Recogniser};
use crate::{
    domain::{Currency, Notice, NoticeCode},
    snapshot::{Problem, read::header},
};

/// The folded titles that the banks of Hungary, Czechia and Poland use. One counts only if the rates fit its currency.
const BANK_TITLES: [(&str, &[&str]); 3] = [
    ("HUF", &["datum", "datumiso", "dateiso", "devizanem"]),
    ("CZK", &["datum", "kurz"]),
    ("PLN", &["data", "kurssredni"]),
];

impl Quote {
    /// The currency that the figure stands under, where the file does not say which the other one is.
    fn titled(&self, base: Currency) -> Option<Currency> {
        match self.per {
            None => Some(self.currency),
            Some(per) => (self.currency == base).then_some(per),
        }
    }

    /// As units per one of the bank's currency, which the figure is a price in or is units per.
    fn restated(&self, base: Currency, own: Currency, quoting: Quoting) -> Self {
        let Some(currency) = self.titled(base) else {
            return *self;
        };
        let rate = match quoting {
            Quoting::InBase => self.rate.recip(),
            Quoting::PerBase => self.rate,
        };
        Self {
            currency,
            per: Some(own),
            rate,
            ..*self
        }
    }
}

impl Recogniser<'_> {
    /// Such a file shows itself by giving the base a rate. The rates between its other currencies hold whichever bank's it is.
    pub fn restate_in_third_currency(&mut self, quotes: &mut [Quote]) -> Result<(), Problem> {
        let base = self.house.base;
        let is_of_base = |quote: &&Quote| quote.titled(base) == Some(base) && quote.rate != 1.0;
        let Some(of_base) = quotes.iter().find(is_of_base).copied() else {
            return Ok(());
        };
        let Some(quoting) = self
            .hints
            .rates
            .or_else(|| direction(quotes, of_base, base))
        else {
            let message = format!(
                "gives {base} a rate of {}, so its rates are of a third currency; give --rates in-base for prices in that, or --rates per-base for units per one of it",
                of_base.rate
            );
            return Err(Problem::new(self.name, message).at(of_base.line));
        };
        let own = self
            .hints
            .currency
            .or_else(|| self.bank_currency(quotes, of_base, quoting));
        for quote in quotes {
            *quote = quote.restated(base, own.unwrap_or(Currency::UNNAMED), quoting);
        }
        let reading = match quoting {
            Quoting::InBase => "prices in",
            Quoting::PerBase => "units per",
        };
        let own = own.map_or(
            "a currency that it does not name; --currency adds that one's rate".into(),
            |own| own.to_string(),
        );
        self.notices.push(Notice::new(
            NoticeCode::Added,
            format!("{}: its rates are taken as {reading} {own}", self.name),
        ));
        Ok(())
    }

    fn bank_currency(
        &self,
        quotes: &[Quote],
        of_base: Quote,
        quoting: Quoting,
    ) -> Option<Currency> {
        let base = self.house.base;
        let has_title = |titles: &[&str]| {
            self.header
                .iter()
                .any(|title| titles.contains(&header::folded(title).as_str()))
        };
        let banks = BANK_TITLES
            .into_iter()
            .filter(|(_, titles)| has_title(titles));
        let mut unlisted = banks
            .filter_map(|(code, _)| Currency::parse(code))
            .filter(|own| {
                quotes
                    .iter()
                    .all(|quote| quote.titled(base) != Some(*own) || quote.rate == 1.0)
            });
        unlisted.find(|own| {
            let usual = base.usual_rates(*own, of_base.day);
            usual.is_some_and(|usual| usual.contains(&of_base.restated(base, *own, quoting).rate))
        })
    }
}

/// The one way round in which one day's rates against the base are all usual. A figure with units before its code is a price.
fn direction(quotes: &[Quote], of_base: Quote, base: Currency) -> Option<Quoting> {
    if of_base.per.is_some() {
        return Some(Quoting::InBase);
    }
    let is_usual = |quote: &Quote, quoting: Quoting| {
        let restated = |quote: &Quote| quote.restated(base, Currency::UNNAMED, quoting).rate;
        let usual = quote
            .titled(base)
            .and_then(|currency| currency.usual_rates(base, quote.day));
        usual.is_none_or(|usual| usual.contains(&(restated(quote) / restated(&of_base))))
    };
    let same_day = quotes.iter().filter(|quote| quote.day == of_base.day);
    let fits = |quoting: Quoting| same_day.clone().all(|quote| is_usual(quote, quoting));
    match (fits(Quoting::InBase), fits(Quoting::PerBase)) {
        (true, false) => Some(Quoting::InBase),
        (false, true) => Some(Quoting::PerBase),
        _ => None,
    }
}
