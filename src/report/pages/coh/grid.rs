//! One underlying's grid, and the formulas behind it.

use super::{heat, margin_of};
use crate::{
    domain::{text::number, *},
    engine::Halt,
    models::coh::{
        CENTRE, COLUMNS, CohMargin, GridCell, LegRole, ROWS, Underlying, UnderlyingMargin,
        VolatilityType,
    },
    report::{
        page::*,
        pages::{View, absent::Absent, operand},
    },
};

fn line_of<'a>(
    view: View<'a>,
    account: AccountId,
    underlying: Underlying,
) -> Result<(&'a CohMargin, UnderlyingMargin<'a>), Absent> {
    let margin = margin_of(view, account)?;
    let absent = || Absent::Grid {
        account: view.snapshot()[account].id.clone(),
        underlying: underlying.id(view.snapshot()),
    };
    Ok((margin, margin.line(underlying).ok_or_else(absent)?))
}

fn currency_of(view: View<'_>, underlying: Underlying) -> Currency {
    if let Underlying::Instrument(id) = underlying {
        view.snapshot()[id].currency
    } else {
        view.snapshot().base
    }
}

pub(crate) fn grid(
    view: View<'_>,
    account: AccountId,
    underlying: Underlying,
) -> Result<Page, Halt> {
    let (margin, line) = line_of(view, account, underlying)?;
    let (range, worst) = (&line.exposure.range, line.group.worst_cell);
    let (chosen, interval) = (line.chosen_cell(worst), line.interval(worst));
    let cursor = view.cell.map_or(chosen, GridCell::from);
    let decimals = if range.price < 0.1 {
        6
    } else if range.price < 10.0 {
        4
    } else {
        2
    };
    let reach = interval.map_or(Cell::from("whole grid"), |interval| {
        let [upper, lower] = [interval.upper.relative_move, interval.lower.relative_move]
            .map(|relative| text::signed(text::fixed(relative * 100.0, 1)));
        formula(format!("{lower}…{upper}%"))
    });
    let legend = vec![
        (
            format!("◆ Haircut {}", view.snapshot().base),
            money(line.haircut()).tone(Tone::Strong),
        ),
        ("┃ Interval".into(), reach),
        ("Worst case".into(), money(line.exposure.worst_case())),
        ("Net units".into(), fixed(line.exposure.holding.units, 0)),
        (
            format!("σ, {}", volatility_name(range.volatility_type)),
            percent(range.sigma * margin.universe.params.yearly(), 2),
        ),
        ("Move up".into(), percent(range.move_up, 2)),
        ("Move down".into(), percent(range.move_down, 2)),
    ];
    let mut picture = Heat {
        corner: currency_of(view, underlying).to_string(),
        rows: (0..ROWS)
            .map(|row| fixed(range.row_price(row), decimals).tone_if(row == CENTRE, Tone::Strong))
            .collect(),
        columns: cells!["vol − −", "vol −", "vol 0", "vol +", "vol + +"],
        interval: Some(interval.map_or(0..=ROWS - 1, |interval| interval.rows())),
        chosen: Some(chosen.into()),
        cursor: cursor.into(),
        legend,
        link: Some(Link::GridRow(account, underlying, cursor.row)),
        ..heat(&line.exposure.grid())
    };
    if let Some(yields) = &range.yields {
        picture.corner = "Yield".into();
        picture.rows = (0..ROWS)
            .map(|row| {
                percent(yields.moved_yield(range.row_move(row)), 3)
                    .tone_if(row == CENTRE, Tone::Strong)
            })
            .collect();
        picture.columns = (0..COLUMNS)
            .map(|column| {
                formula(format!(
                    "{} bp",
                    text::signed(number(yields.spread(column) * 1e4))
                ))
            })
            .collect();
        picture
            .legend
            .insert(2, ("Price here".into(), fixed(range.cell_price(cursor), 3)));
    }
    let title = if let Underlying::Instrument(id) = underlying {
        view.snapshot()[id].label()
    } else {
        underlying.id(view.snapshot()).to_string()
    };
    let mut page = Page::new(title, format!("coh.{}", line.group.group));
    page.add(Place::Below, "Profit and loss", picture);
    page.add(Place::Beside, "Range", range_terms(view, margin, &line));
    page.add(
        Place::Below,
        "Chosen cell",
        choice_terms(account, margin, &line),
    );
    page.add_filled(Place::Band, "Positions", legs(view, account, margin, &line));
    if let Some(greeks) = margin.greeks(&line) {
        let mut terms = Table::terms();
        terms.term(
            "Delta",
            fixed(greeks.delta, 2),
            "per point of the underlying",
            None,
        );
        terms.term(
            "Gamma",
            fixed(greeks.gamma, 2),
            "change of delta per point",
            None,
        );
        terms.term(
            "Vega",
            fixed(greeks.vega, 2),
            "for one point more of volatility",
            None,
        );
        terms.term("Theta", fixed(greeks.theta, 2), "for one day", None);
        terms.term(
            "Rho",
            fixed(greeks.rho, 2),
            "for one point more of interest",
            None,
        );
        terms.term(
            "Epsilon",
            fixed(greeks.epsilon, 2),
            "for one point more of dividend yield",
            None,
        );
        terms.term(
            "Time decay",
            fixed(greeks.time_decay, 2),
            "over 21 days",
            None,
        );
        page.add(Place::Beside, "Greeks", terms);
    }
    Ok(page)
}

pub(crate) fn grid_row(
    view: View<'_>,
    account: AccountId,
    underlying: Underlying,
    row: usize,
) -> Result<Page, Halt> {
    let (margin, line) = line_of(view, account, underlying)?;
    let (range, holding) = (&line.exposure.range, line.exposure.holding);
    let (steps, row_price) = (CENTRE as i32 - row as i32, range.row_price(row));
    let reach = text::rate(if steps > 0 {
        range.move_up
    } else {
        range.move_down
    });
    let mut terms = Table::terms();
    terms.term(
        "Move",
        percent(range.row_move(row), 4).signed(),
        format!("{reach} × {} ÷ 10", operand(number(steps.into()))),
        None,
    );
    if let Some(yields) = &range.yields {
        let from = format!(
            "{} + move × {}",
            text::rate(yields.yield_rate),
            text::rate(yields.scale)
        );
        terms.term(
            "Row yield",
            percent(yields.moved_yield(range.row_move(row)), 5),
            from,
            Link::parameter("coh.fixed_income.yield_floor"),
        );
        terms.term(
            "Row price",
            fixed(row_price, 6),
            "the clean price at that yield",
            None,
        );
    } else {
        terms.term(
            "Row price",
            fixed(row_price, 6),
            format!("{} × (1 + move)", number(range.price)),
            None,
        );
    }
    let straight = format!(
        "{} × ({} − {})",
        number(holding.units),
        number(row_price),
        number(range.price)
    );
    let from = if holding.linear {
        straight
    } else {
        "each position repriced at the row price; the worst of the five columns".into()
    };
    terms.result(
        "Profit and loss",
        cents(line.exposure.worst_in_row(row)),
        format!("{from}, in {}", currency_of(view, underlying)),
        None,
    );
    let mut page = Page::new(
        format!("Row {}", text::signed(number(steps.into()))),
        format!("coh.{}", line.group.group),
    );
    page.add(Place::Below, "This row", terms);
    page.add(Place::Below, "Range", range_terms(view, margin, &line));
    page.add(
        Place::Beside,
        "Chosen cell",
        choice_terms(account, margin, &line),
    );
    page.add_filled(Place::Band, "Positions", legs(view, account, margin, &line));
    Ok(page)
}

fn range_terms(view: View<'_>, margin: &CohMargin, line: &UnderlyingMargin<'_>) -> Table {
    let (underlying, range, group) = (line.underlying(), &line.exposure.range, line.group.group);
    let (all, params, ewma) = (
        &margin.universe.params,
        margin.universe.params.of(group),
        margin.universe.ewmas.get(underlying),
    );
    let parameter = |name: &str| Link::parameter(&format!("coh.{group}.{name}"));
    let mut terms = Table::terms();
    let (source, link, own_bottom) = match underlying {
        Underlying::Instrument(id) => {
            let (source, link) = view.price_source(id);
            (
                source,
                link,
                view.snapshot()[id]
                    .bottom_vol
                    .map(|_| view.snapshot()[id].origin),
            )
        }
        Underlying::Currency(currency) => (
            format!("1 ÷ {}", number(range.price.recip())),
            Link::Rates(currency),
            None,
        ),
    };
    terms.term("Price", price(range.price), source, link);
    if let (Some(yields), Underlying::Instrument(id)) = (&range.yields, underlying) {
        let instrument = &view.snapshot()[id];
        let bond = instrument
            .bond
            .map(|bond| format!("{} to {}", text::rate(bond.coupon), bond.maturity));
        let about: Vec<&str> = [
            bond.as_deref(),
            instrument.rating.as_deref(),
            instrument.category.as_deref(),
        ]
        .into_iter()
        .flatten()
        .collect();
        terms.term(
            "Yield",
            percent(yields.yield_rate, 4),
            about.join(", "),
            view.line_link(instrument.origin),
        );
    }
    for (kind, daily) in range.volatilities.iter() {
        let (from, link) = match (kind, own_bottom) {
            (VolatilityType::Ewma, _) => (
                format!("λ {} over {} returns", all.lambda, ewma.returns),
                Some(Link::Returns(underlying)),
            ),
            (VolatilityType::Default, _) => (
                format!("no EWMA: {}", ewma.unmodelled.map_or("", Word::word)),
                parameter("default_vol"),
            ),
            (VolatilityType::Bottom, Some(origin)) => {
                ("the instrument's own".into(), view.line_link(origin))
            }
            (VolatilityType::Bottom, None) if params.bottom_vol.is_some() => (
                "the group's, or its bucket's".into(),
                parameter("bottom_vol"),
            ),
            (VolatilityType::Bottom, None) => (
                format!("deviation of up to {} returns", all.bottom_days),
                Link::parameter("coh.bottom_days"),
            ),
            (VolatilityType::Minimum, _) => {
                ("gives the minimum range".into(), parameter("min_range"))
            }
            (VolatilityType::WrongWay, _) => (
                "the member's own share".into(),
                Link::parameter("coh.wrong_way_vol"),
            ),
        };
        let used = kind == range.volatility_type;
        let from = if used {
            format!("used, as the largest; {from}")
        } else {
            from
        };
        terms.term(
            format!("σ, {}", volatility_name(kind)),
            percent(daily * all.yearly(), 2).tone_if(used, Tone::Strong),
            from,
            link,
        );
    }
    terms.term(
        "Daily σ",
        percent(range.sigma, 4),
        format!(
            "{} ÷ √{}",
            text::percent(range.sigma * all.yearly()),
            all.days_per_year
        ),
        None,
    );
    terms.result(
        "Move up",
        percent(range.move_up, 2),
        format!("{} × daily σ", params.sigmas_up),
        parameter("sigmas_up"),
    );
    let capped = if range.move_down == 1.0 && range.yields.is_none() {
        ", at most 100%"
    } else {
        ""
    };
    terms.result(
        "Move down",
        percent(range.move_down, 2),
        format!("{} × daily σ{capped}", params.sigmas_down),
        parameter("sigmas_down"),
    );
    terms
}

fn choice_terms(account: AccountId, margin: &CohMargin, line: &UnderlyingMargin<'_>) -> Table {
    let (group, worst, range) = (
        line.group.group,
        line.group.worst_cell,
        &line.exposure.range,
    );
    let reference = Link::Reference(account, group);
    let mut terms = Table::terms();
    if let Some((loading, interval)) = line.loading.zip(line.interval(worst)) {
        let ([r1, r2], [b1, b2]) = (line.group.axes.at(worst), loading.beta);
        let short = |value: f64| operand(text::fixed(value, 3));
        let fit = &margin.fits[group];
        let ([c1, c2], [l1, l2]) = (fit.correlations(&loading), fit.eigenvalues.map(short));
        terms.term(
            "Correlation 1",
            fixed(c1, 3),
            format!("β1 {} × √(λ1 {l1})", short(b1)),
            reference.clone(),
        );
        terms.term(
            "Correlation 2",
            fixed(c2, 3),
            format!("β2 {} × √(λ2 {l2})", short(b2)),
            reference.clone(),
        );
        terms.term(
            "Residual",
            fixed(loading.residual, 3),
            format!("√(1 − {}² − {}²)", short(c1), short(c2)),
            None,
        );
        terms.term(
            "Predicted z",
            fixed(interval.centre, 3),
            format!(
                "{} × R1 {} + {} × R2 {}",
                short(b1),
                short(r1),
                short(b2),
                short(r2)
            ),
            reference,
        );
        let sigmas = margin.universe.params.of(group).residual_sigmas;
        for (end, (name, sign)) in [("Upper end", '+'), ("Lower end", '−')]
            .into_iter()
            .enumerate()
        {
            let row = text::signed(number(
                CENTRE as f64 - [interval.upper, interval.lower][end].row as f64,
            ));
            let inner = format!(
                "daily σ × (z {sign} {sigmas} × residual + mean {})",
                short(range.mean)
            );
            let moved = if range.yields.is_some() {
                inner
            } else {
                format!("exp({inner}) − 1")
            };
            let from = format!("{moved}; nearest row {row}");
            terms.term(
                name,
                percent([interval.upper, interval.lower][end].relative_move, 2).signed(),
                from,
                Link::parameter(&format!("coh.{group}.residual_sigmas")),
            );
        }
    } else {
        let why = margin
            .universe
            .ewmas
            .get(line.underlying())
            .unmodelled
            .map_or("", Word::word);
        terms.term(
            "Unmodelled",
            Cell::default(),
            format!("{why}: it takes its worst case in every scenario"),
            reference,
        );
    }
    let converted = if range.rate == 1.0 {
        String::new()
    } else {
        format!(" ÷ FX rate {}", number(range.rate))
    };
    let from = format!("the worst loss in the interval{converted}; a gain is negative");
    terms.result(
        "Haircut",
        cents(line.haircut()),
        from,
        Link::GridRow(account, line.underlying(), line.chosen_cell(worst).row),
    );
    terms.term(
        "Crash",
        cents(line.exposure.crash()),
        "the loss in the lower right cell",
        None,
    );
    terms
}

fn legs(
    view: View<'_>,
    account: AccountId,
    margin: &CohMargin,
    line: &UnderlyingMargin<'_>,
) -> Table {
    let mut table = Table::new([
        col("Instrument"),
        col("Name").extra(),
        col("Quantity").main(),
        col("Price"),
        col("Ccy"),
        col("Joins"),
    ]);
    let foreign = margin
        .portfolio
        .book
        .positions
        .iter()
        .filter(|position| line.underlying() == Underlying::Currency(position.currency));
    let roles = margin
        .portfolio
        .legs(line.exposure.holding)
        .map(|(position, role)| match role {
            LegRole::Netted if line.underlying() == Underlying::Instrument(position.instrument) => {
                (position, "as itself".into())
            }
            LegRole::Netted => (position, "equal_to".into()),
            LegRole::Derivative => (position, "repriced".into()),
            LegRole::Absolute => (position, "absolute_to".into()),
        });
    for (position, joins) in roles.chain(foreign.map(|position| {
        (
            position,
            format!("gain of {}", text::cents(float(position.gain()))),
        )
    })) {
        let instrument = &view.snapshot()[position.instrument];
        let (held, at) = (quantity(position.quantity), price(position.price));
        let row = cells![
            &instrument.id,
            instrument.name.as_ref(),
            held,
            at,
            position.currency.code(),
            dim(formula(joins))
        ];
        table.push(row, Link::Position(account, position.instrument));
    }
    table
}

fn volatility_name(kind: VolatilityType) -> &'static str {
    match kind {
        VolatilityType::Ewma => "EWMA",
        VolatilityType::WrongWay => "wrong way",
        other => other.word(),
    }
}
