//! The positions behind one back-tested day's loss.

use crate::{
    analysis::backtest::{
        accounts::tested_inputs,
        positions::{TestedPositions, cost_later, price_later},
    },
    domain::*,
    engine::Halt,
    market::Market,
    models::{book::Book, closing::Closing, quotes::Quotes},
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
    let holding_days = method.standard().holding_days;
    let t = market
        .t_of(day)
        .filter(|t| t + holding_days < market.days().len());
    let t = t.ok_or(Absent::TestedDay)?;

    let tested = TestedPositions::new(case.ledger().blotter(), &case.params().backtest, account);
    let quotes = Quotes::for_one_book(then.market());
    let book = tested.book(&quotes, then.ledger.blotter(), account)?;
    let margin = view.analyses.engine.margin(&then, model, &book, view.job)?;
    let period = HoldingPeriod {
        day,
        span: (t, t + holding_days),
        then: then.market().clone(),
        later: market.at(t + holding_days),
        closing: method.closing(),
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
    day: Day,
    /// The clearing days that it starts and ends on.
    span: (usize, usize),
    /// The market at its start, whose units all figures are in.
    then: Market,
    /// The market at its end.
    later: Market,
    closing: Closing,
}

impl HoldingPeriod {
    /// The sum of the losses that have a figure.
    fn loss(&self, book: &Book) -> f64 {
        let positions = book.positions.iter();
        let losses = positions
            .filter_map(|position| cost_later(&self.then, &self.later, self.closing, position));
        losses.filter(|loss| loss.is_finite()).sum()
    }

    /// Each position with its two prices, the largest loss first.
    fn positions(&self, book: &Book) -> Table {
        let start = self.day.to_string();
        let end = self.later.day().to_string();
        let mut table = Table::list();
        table.add_column("instrument", "Instrument");
        table.add_column("name", "Name").extra();
        table.add_column("quantity", "Quantity");
        table.add_column_for("price at the start", key_of(&start), start);
        table.add_column_for("price at the end", key_of(&end), end);
        table.add_column("move", "Move");
        let loss = table.add_column("loss", "Loss").tracked().sum().handle();
        for position in &book.positions {
            let id = position.instrument;
            let instrument = &self.later[id];
            let close = price_later(&self.then, &self.later, id);
            let cells = cells![
                &instrument.id,
                instrument.name.as_ref(),
                quantity(position.quantity),
                price(position.price),
                price(close),
                percent(close.map(|close| close / position.price - 1.0), 1).signed(),
                money(cost_later(&self.then, &self.later, self.closing, position)),
            ];
            table.add_row(id, cells, Link::Closes(id, Some(self.span)));
        }
        table.largest_first(loss).with_bars(loss)
    }
}
