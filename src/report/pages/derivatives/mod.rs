//! The Derivatives screen: each product's VaR against its scan range.

mod json;
mod model;

pub(super) use model::DerivativesPages;

pub(super) mod account;

use super::{
    View,
    common::{self, points},
    lacking,
};
use crate::{
    domain::{text::number, *},
    engine::Halt,
    models::derivatives::{
        Estimator, Scan, Standing, VarBasis, price_scan, product_notices, product_terms,
    },
    params::VarMethod,
    report::page::*,
};

/// Days shown in the chart of the band.
const CHART_DAYS: usize = 500;

fn standing_cell(standing: Standing) -> Cell {
    Cell::from(standing.word()).tone([Tone::Good, Tone::Warn, Tone::Bad][standing as usize])
}

pub(super) fn page(view: View<'_>) -> Page {
    if view.snapshot().products.is_empty() && !view.snapshot().has_model(Model::Derivatives) {
        return lacking(
            "Derivatives",
            "derivatives products",
            "the table products, and an account of the model derivatives",
        );
    }
    let mut page = Page::new("Derivatives", "derivatives");
    common::account_tiles(&mut page, view.run.of_model(Model::Derivatives));
    page.add(Place::Below, "Products", products(view));
    page.add_filled(
        Place::Below,
        "Accounts",
        common::account_table(view, view.run.of_model(Model::Derivatives)),
    );
    if let Some(Link::Product(id)) = view.previewed(&mut page) {
        page.add(
            Place::Band,
            format!("VaR band of {}", view.snapshot()[id].id),
            band(view, id),
        );
    }
    page.add_filled(
        Place::Band,
        "Notices",
        view.notices(&view.run.case.product_notices()),
    );
    page
}

pub(crate) fn products(view: View<'_>) -> Table {
    let params = &view.run.case.params().derivatives;
    let estimator = Estimator::new(view.market(), params);
    let mut table = Table::new([
        col("Product"),
        col("Name").extra(),
        col("Class").extra(),
        col("One-day VaR").extra(),
        col("VaR"),
        col("Buffered"),
        col("Average VaR").extra(),
        col("Proposed"),
        col("Scan range").tracked(),
        col("Standing").main(),
    ]);
    for id in view.snapshot().product_ids() {
        let Some(terms) = product_terms(view.market(), params, id) else {
            continue;
        };
        let var = estimator.today(id);
        let scan = price_scan(terms.price_scan, || var, params);
        let row = cells![
            &view.snapshot()[id].id,
            terms.name.as_ref(),
            dim(terms.class.map(Word::word)),
            percent(var.map(|var| var.var1), 2),
            points(var.map(|var| var.var2)),
            points(var.map(|var| var.buffered)),
            points(estimator.averages(id).map(|averages| averages.var2)),
            points(var.map(|var| var.proposed(params))),
            points(scan),
            var.zip(scan)
                .map_or(Cell::from("no VaR").tone(Tone::Warn), |(var, scan)| {
                    standing_cell(var.standing(scan))
                }),
        ];
        table.push(row, Link::Product(id));
    }
    table
}

pub(super) fn product(view: View<'_>, id: ProductId) -> Result<Page, Halt> {
    let (params, product) = (&view.run.case.params().derivatives, &view.snapshot()[id]);
    let (estimator, scan) = (
        Estimator::new(view.market(), params),
        view.analyses
            .engine
            .cache
            .stage::<Scan>((view.market().clone(), params.clone())),
    );
    let ranges = scan.ranges(id)?;
    let own =
        |name: &str| Link::parameter(&format!("derivatives.product.\"{}\".{name}", product.id));
    let mut page = Page::new(
        format!(
            "{} {}",
            product.id,
            ranges.terms.name.as_deref().unwrap_or_default()
        )
        .trim(),
        "derivatives",
    );
    page.subject = Some(("derivatives.product", product.id.to_string()));
    page.tile("Scan range", points(ranges.price_scan));
    let mut terms = Table::terms();
    if let Some(var) = estimator.today(id) {
        page.tile("Standing", standing_cell(var.standing(ranges.price_scan)));
        let method = if params.var_method == VarMethod::Normal {
            "normal quantile × deviation"
        } else {
            "historical quantile"
        };
        let from = match var.basis {
            VarBasis::Returns => format!(
                "{} {method} of {} log returns",
                text::rate(params.confidence),
                var.window
            ),
            VarBasis::Differences => {
                format!(
                    "{} {method} of {} price differences, ÷ the close",
                    text::rate(params.confidence),
                    var.window
                )
            }
            VarBasis::Proxy(proxy) => format!("that of its proxy {}", view.snapshot()[proxy].id),
            VarBasis::ClassMedian => "the median of its class".into(),
        };
        terms.term(
            "One-day VaR",
            percent(var.var1, 3),
            from,
            Link::Closes(ranges.terms.underlying, None),
        );
        terms.term(
            "VaR",
            points(var.var2),
            format!(
                "one-day VaR × √{} × close {}",
                params.liquidation_days,
                number(var.close)
            ),
            Link::parameter("derivatives.liquidation_days"),
        );
        let buffer = if params.stressed {
            "no buffer under stress".into()
        } else {
            format!("VaR × (1 + {})", text::rate(params.buffer))
        };
        terms.term(
            "Buffered VaR",
            points(var.buffered),
            buffer,
            Link::parameter("derivatives.buffer"),
        );
        for (name, average) in ["Average VaR", "Average buffered"].into_iter().zip(
            estimator
                .averages(id)
                .into_iter()
                .flat_map(|averages| [averages.var2, averages.buffered]),
        ) {
            terms.term(
                name,
                points(average),
                format!("over {} days", params.average_days),
                Link::parameter("derivatives.average_days"),
            );
        }
        terms.term(
            "Proposed",
            points(var.proposed(params)),
            format!("rounded up to {} digits", params.significant_digits),
            Link::parameter("derivatives.significant_digits"),
        );
    }
    let reason = params
        .product
        .get(&*product.id)
        .and_then(|own| own.reason.as_ref())
        .map(|reason| format!("; overridden: {reason}"));
    let source = format!(
        "{}{}",
        if ranges.terms.price_scan.is_some() {
            "as published"
        } else {
            "as proposed"
        },
        reason.unwrap_or_default()
    );
    terms.result(
        "Scan range",
        points(ranges.price_scan),
        source,
        own("price_scan"),
    );
    terms.term(
        "Volatility scan",
        percent(ranges.vol_scan, 1),
        "up and down",
        own("vol_scan"),
    );
    terms.term(
        "Calendar charge",
        points(ranges.calendar_charge),
        "per unit spread across expiries",
        view.line_link(ranges.terms.origin),
    );

    page.add(Place::Below, "VaR band", band(view, id));
    page.add(Place::Beside, "How it adds up", terms);
    page.add(
        Place::Band,
        "Underlying",
        super::common::price_chart(view, ranges.terms.underlying, CHART_DAYS),
    );
    page.add_filled(
        Place::Beside,
        "Notices",
        view.notices(&product_notices(view.market(), params, id)),
    );
    Ok(page)
}

fn band(view: View<'_>, id: ProductId) -> Body {
    let (params, product) = (&view.run.case.params().derivatives, &view.snapshot()[id]);
    let band = Estimator::new(view.market(), params).band(id, CHART_DAYS);
    if band.is_empty() {
        return Body::Text(
            "Its own history is shorter than the look-back, so it has no band.".into(),
        );
    }
    let published = band.iter().map(|(t, var)| {
        let then =
            product_terms(&view.market().at(*t), params, id).and_then(|terms| terms.price_scan);
        (
            view.x(*t),
            price_scan(then, || Some(*var), params).unwrap_or(f64::NAN),
        )
    });
    Chart::new(Unit::Day, Unit::Number)
        .line(
            "buffered",
            Tone::Good,
            band.iter().map(|(t, var)| (view.x(*t), var.buffered)),
        )
        .line(
            "VaR",
            Tone::Accent,
            band.iter().map(|(t, var)| (view.x(*t), var.var2)),
        )
        .line("scan range", Tone::Warn, published)
        .into()
}
