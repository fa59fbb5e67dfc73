//! The positions behind one back-tested day's loss.

use crate::{
    analysis::backtest::{
        accounts::tested_inputs,
        positions::{TestedPositions, cost_later, price_later, standard_of},
    },
    domain::*,
    engine::Halt,
    market::Market,
    models::{
        AnyMethod,
        book::{Book, Position},
        quotes::Quotes,
    },
    report::{
        page::*,
        pages::{absent::Absent, models::model_topic, view::View},
    },
};

/// An account's requirement on a day, against what closing its positions cost one holding period later.
pub(crate) fn page(
    view: View<'_>,
    account: AccountId,
    model: Model,
    day: Day,
) -> Result<Page, Halt> {
    let case = &view.run.case;
    let market = view.market();
    let then = tested_inputs(&case.inputs).on(market.back_to(Moment::end_of(day)));
    let method = then.method(model);
    let tested = TestedPositions::new(case.ledger().blotter(), &case.params().backtest, account);
    let kinds = tested.kinds(case.ledger().blotter(), account);
    let longest = standard_of(&*method, &kinds).holding_days;
    let t = market
        .t_of(day)
        .filter(|t| t + longest < market.days().len());
    let t = t.ok_or(Absent::TestedDay)?;

    let quotes = Quotes::for_one_book(then.market());
    let book = tested.book(&quotes, then.ledger.blotter(), account)?;
    let margin = view.analyses.engine.margin(&then, model, &book, view.job)?;
    let period = HoldingPeriod {
        t,
        then: then.market().clone(),
        last: market.at(t + longest),
        method,
    };

    let mut page = Page::new(day.to_string(), model_topic(model));
    page.add_tile("requirement", "Requirement", margin.requirement());
    page.add_tile("loss", "Loss", money(period.loss(&book)));
    page.add_panel(
        "positions",
        Place::Below,
        "Positions",
        period.positions(&book),
    );
    Ok(page)
}

/// The time from a tested day until its positions are closed.
struct HoldingPeriod {
    /// The clearing day that it starts on.
    t: usize,
    /// The market at its start, whose units all figures are in.
    then: Market,
    /// The market on the day on which the last kind is closed.
    last: Market,
    method: AnyMethod,
}

impl HoldingPeriod {
    /// The clearing day on which a position is closed, and its market.
    fn end_of(&self, position: &Position) -> (usize, Market) {
        let end = self.t
            + self
                .method
                .standard(self.then.kind(position.instrument))
                .holding_days;
        (end, self.last.at(end))
    }

    fn cost(&self, position: &Position) -> Option<f64> {
        let (_, later) = self.end_of(position);
        cost_later(&self.then, &later, self.method.closing(), position)
    }
    /// The sum of the losses that have a figure.
    fn loss(&self, book: &Book) -> f64 {
        let positions = book.positions.iter();
        let losses = positions.filter_map(|position| self.cost(position));
        losses.filter(|loss| loss.is_finite()).sum()
    }

    /// Each position with its two prices, the largest loss first.
    fn positions(&self, book: &Book) -> Table {
        let start = self.then.day().to_string();
        let mut table = Table::list();
        table.add_column("instrument", "Instrument");
        table.add_column("name", "Name").extra();
        table.add_column("quantity", "Quantity");
        table.add_column_for("price at the start", key_of(&start), start);
        table.add_column("price_at_the_end", "At the end");
        table.add_column("closed_on", "Closed on").extra();
        table.add_column("move", "Move");
        let loss = table.add_column("loss", "Loss").tracked().sum().handle();
        for position in &book.positions {
            let id = position.instrument;
            let instrument = &self.then[id];
            let (end, later) = self.end_of(position);
            let close = price_later(&self.then, &later, id);
            let cells = cells![
                &instrument.id,
                instrument.name.as_ref(),
                quantity(position.quantity),
                price(position.price),
                price(close),
                later.day(),
                percent(close.map(|close| close / position.price - 1.0), 1).signed(),
                money(self.cost(position)),
            ];
            table.add_row(id, cells, Link::Closes(id, Some((self.t, end))));
        }
        table.largest_first(loss).with_bars(loss)
    }
}
