//! One product: the way from its VaR to its scan range, and both over time.

use crate::{
    domain::*,
    engine::Halt,
    market::Market,
    models::derivatives::{
        Estimator, Scan, ScanRanges, Standing, Var, VarAverages, VarBasis, price_scan,
        product_notices, product_terms,
    },
    params::{DerivativesParams, VarMethod},
    report::{
        page::*,
        pages::{
            common::{points, price_chart},
            view::View,
        },
    },
};

/// How many clearing days the charts show.
const CHART_DAYS: usize = 500;
/// What the keys of a product's own parameters start with.
const OWN_PREFIX: &str = "derivatives.product";

/// The page of a product.
pub(crate) fn product(view: View<'_>, id: ProductId) -> Result<Page, Halt> {
    let market = view.market();
    let params = &view.run.case.params().derivatives;
    let scan = view
        .analyses
        .engine
        .cache
        .stage::<Scan>((market.clone(), params.clone()));
    let ranges = scan.ranges(id)?;

    let name = ranges.terms.name.as_deref().unwrap_or_default();
    let title = format!("{} {name}", market.product_code(id));
    let mut page = Page::new(title.trim(), "derivatives");
    page.own_parameters = Some(own_parameters(view, id));
    page.add_tile("scan range", "Scan range", points(ranges.price_scan));

    let mut terms = Table::terms();
    let estimator = Estimator::new(market, params);
    if let Some(var) = estimator.today(id) {
        page.add_tile(
            "standing",
            "Standing",
            standing_cell(var.standing(ranges.price_scan)),
        );
        add_var_terms(view, &mut terms, id, &var, ranges.terms.underlying);
        if let Some(averages) = estimator.averages(id) {
            add_average_terms(&mut terms, params, &averages);
        }
        add_proposal_term(&mut terms, params, &var);
    }
    add_range_terms(view, &mut terms, id, ranges);

    page.add_panel("band", Place::Below, "VaR band", band(view, id));
    page.add_panel("terms", Place::Beside, "How it adds up", terms);
    let closes = price_chart(view, ranges.terms.underlying, CHART_DAYS);
    page.add_panel("underlying", Place::Band, "Underlying", closes);
    let notices = view.notices(&product_notices(market, params, id));
    page.add_panel_if_filled("notices", Place::Beside, "Notices", notices);
    Ok(page)
}

/// The parameters that the editor offers for this product alone.
pub(super) fn own_parameters(view: View<'_>, id: ProductId) -> OwnParameters {
    OwnParameters {
        prefix: OWN_PREFIX,
        id: view.market().product_code(id).to_string(),
    }
}

/// Where a scan range lies against its band, in the colour of how safe that is.
pub(crate) fn standing_cell(standing: Standing) -> Cell {
    let tone = match standing {
        Standing::Above => Tone::Good,
        Standing::InBand => Tone::Warn,
        Standing::Below => Tone::Bad,
    };
    Cell::from(standing.word()).tone(tone)
}

/// Adds the steps from the one-day VaR to the buffered one.
fn add_var_terms(
    view: View<'_>,
    terms: &mut Table,
    id: ProductId,
    var: &Var,
    underlying: InstrumentId,
) {
    let params = &view.run.case.params().derivatives;
    terms.add_term(
        "one-day var",
        "One-day VaR",
        percent(var.var1, 3),
        basis_in_words(view, var),
        Link::Closes(underlying, None),
    );
    let from = format!(
        "one-day VaR × √{} × close {}",
        params.liquidation_days,
        text::number(var.close)
    );
    terms.add_term(
        "var",
        "VaR",
        points(var.var2),
        from,
        Link::parameter("derivatives.liquidation_days"),
    );
    let from = if params.is_stressed(view.market().product_code(id)) {
        "no buffer under stress".into()
    } else {
        format!("VaR × (1 + {})", text::rate(params.buffer))
    };
    terms.add_term(
        "buffered var",
        "Buffered VaR",
        points(var.buffered),
        from,
        Link::parameter("derivatives.buffer"),
    );
}

/// What a one-day VaR is estimated from, and how.
fn basis_in_words(view: View<'_>, var: &Var) -> String {
    let params = &view.run.case.params().derivatives;
    let confidence = text::rate(params.confidence);
    let method = match params.var_method {
        VarMethod::Normal => "normal quantile × deviation",
        VarMethod::Historical => "historical quantile",
    };
    let window = var.window;
    match var.basis {
        VarBasis::Returns => format!("{confidence} {method} of {window} log returns"),
        VarBasis::Differences => {
            format!("{confidence} {method} of {window} price differences, ÷ the close")
        }
        VarBasis::Proxy(proxy) => {
            format!("that of its proxy {}", view.market().product_code(proxy))
        }
        VarBasis::ClassMedian => "the median of its class".into(),
    }
}

fn add_average_terms(terms: &mut Table, params: &DerivativesParams, averages: &VarAverages) {
    let from = format!("over {} days", params.average_days);
    let link = Link::parameter("derivatives.average_days");
    terms.add_term(
        "average var",
        "Average VaR",
        points(averages.var2),
        &from,
        link.clone(),
    );
    terms.add_term(
        "average buffered",
        "Average buffered",
        points(averages.buffered),
        from,
        link,
    );
}

fn add_proposal_term(terms: &mut Table, params: &DerivativesParams, var: &Var) {
    terms.add_term(
        "proposed",
        "Proposed",
        points(var.proposed(params)),
        format!("rounded up to {} digits", params.significant_digits),
        Link::parameter("derivatives.significant_digits"),
    );
}

/// Adds the figures that the scan uses.
fn add_range_terms(view: View<'_>, terms: &mut Table, id: ProductId, ranges: &ScanRanges) {
    let code = view.market().product_code(id);
    let mut source = match ranges.terms.price_scan {
        Some(_) => "as published".to_owned(),
        None => "as proposed".to_owned(),
    };
    if let Some(own) = view.run.case.params().derivatives.product.get(&**code)
        && let Some(reason) = &own.reason
    {
        source += &format!("; overridden: {reason}");
    }
    terms.add_result(
        "scan range",
        "Scan range",
        points(ranges.price_scan),
        source,
        own_parameter(code, "price_scan"),
    );
    terms.add_term(
        "volatility scan",
        "Volatility scan",
        percent(ranges.vol_scan, 1),
        "up and down",
        own_parameter(code, "vol_scan"),
    );
    terms.add_term(
        "calendar charge",
        "Calendar charge",
        points(ranges.calendar_charge),
        "per unit spread across expiries",
        view.line_link(ranges.terms.origin),
    );
}

/// The way to one of a product's own parameters.
fn own_parameter(product: &str, name: &str) -> Option<Link> {
    Link::parameter(&format!("{OWN_PREFIX}.\"{product}\".{name}"))
}

/// The chart of a product's VaR, its buffered VaR, and the scan range that held on each day.
pub(super) fn band(view: View<'_>, id: ProductId) -> Body {
    let params = &view.run.case.params().derivatives;
    let days = Estimator::new(view.market(), params).band(id, CHART_DAYS);
    if days.is_empty() {
        return Body::Text(
            "Its own history is shorter than the look-back, so it has no band.".into(),
        );
    }
    let mut buffered = Vec::new();
    let mut unbuffered = Vec::new();
    let mut scan_ranges = Vec::new();
    for (t, var) in days {
        let x = view.x(t);
        buffered.push((x, var.buffered));
        unbuffered.push((x, var.var2));
        let published = published_scan(view.market(), params, id, t);
        if let Some(scan) = price_scan(published, || Some(var), params) {
            scan_ranges.push((x, scan));
        }
    }
    Chart::new(Unit::Day, Unit::Number)
        .line("buffered", Tone::Good, buffered)
        .line("VaR", Tone::Accent, unbuffered)
        .line("scan range", Tone::Warn, scan_ranges)
        .into()
}

/// The scan range that was published for clearing day `t`, in today's units like the VaR beside it.
fn published_scan(
    today: &Market,
    params: &DerivativesParams,
    id: ProductId,
    t: usize,
) -> Option<f64> {
    let then = today.at(t);
    let terms = product_terms(&then, params, id)?;
    let units = today.units_from(terms.underlying, Some(then.day()));
    Some(units.close(terms.price_scan?))
}

/// Whether a row or a parameter gives the product its scan range, so that the VaR does not.
pub(crate) fn has_published_range(view: View<'_>, id: ProductId) -> bool {
    let terms = product_terms(view.market(), &view.run.case.params().derivatives, id);
    terms.is_some_and(|terms| terms.price_scan.is_some())
}

/// The keys that move the proposed scan ranges, and that of one `published` range.
pub(crate) fn range_levers(view: View<'_>, published: Option<ProductId>) -> Vec<String> {
    let own = published.map(|id| {
        format!(
            "derivatives.product.\"{}\".price_scan",
            view.market().product_code(id)
        )
    });
    own.into_iter()
        .chain(["derivatives.confidence".into(), "derivatives.buffer".into()])
        .collect()
}
