//! What a recurring review looked at, and what it proposes.

use super::effect;
use crate::{
    analysis::{
        effect::Effect,
        proposals::{Proposal, Review, buffers::BufferReview, scan_ranges::RangeReview},
    },
    domain::*,
    engine::Halt,
    report::{
        page::*,
        pages::{common::points, derivatives::standing_cell, view::View},
    },
};

pub(crate) fn proposal(view: View<'_>, review: Review) -> Result<Page, Halt> {
    let engine = &view.analyses.engine;
    let proposal = Proposal::new(engine, &view.run.case, review, view.job)?;
    let mut page = match &proposal {
        Proposal::ScanRanges(products) => of_scan_ranges(view, products),
        Proposal::Buffers(models) => of_buffers(models),
    };
    let values = proposal.values();
    page.add_tile("proposed", "Values proposed", values.len());
    if !values.is_empty() {
        let mut menu = Table::links();
        menu.add_link(
            "propose",
            "Put these values into the what-if",
            Link::Propose(values.clone()),
        );
        menu.add_link("adopt", "Adopt the what-if (A)", Link::Decide);
        page.add_panel("next", Place::Below, "Go further", menu);
    }
    effect::add_to(
        view,
        &mut page,
        &Effect::of_proposal(engine, view.run, &values, view.job)?,
    );
    Ok(page)
}

fn of_scan_ranges(view: View<'_>, products: &[RangeReview]) -> Page {
    let mut page = Page::new("Review of scan ranges", "derivatives");
    if products.is_empty() {
        page.lead = cells![dim("No product has a published scan range to review.")];
        return page;
    }
    page.lead = cells![dim(
        "A published range outside its band, from VaR to buffered VaR, moves to the buffered VaR. One inside it stays."
    )];
    let mut table = Table::list();
    table.add_column("product", "Product");
    table.add_column("var", "VaR");
    table.add_column("buffered", "Buffered");
    table.add_column("scan_range", "Range").main();
    table.add_column("standing", "Standing").main();
    table.add_column("proposed", "Proposed").main();
    for own in products {
        let cells = cells![
            view.market().product_code(own.product),
            points(own.var.map(|var| var.var2)),
            points(own.var.map(|var| var.buffered)),
            points(own.range),
            own.var
                .map_or(Cell::from("no VaR").tone(Tone::Warn), |var| standing_cell(
                    var.standing(own.range)
                )),
            points(own.new_range).tone(Tone::Strong),
        ];
        table.add_row(own.product, cells, Link::Product(own.product));
    }
    page.add_panel("findings", Place::Below, "Published ranges", table);
    page
}

fn of_buffers(models: &[BufferReview]) -> Page {
    let mut page = Page::new("Review of buffers", "review");
    page.lead = cells![dim(
        "Today's positions, then and now. Past a threshold the buffer takes up the excess; otherwise a released one is rebuilt by a step."
    )];
    let mut table = Table::list();
    table.add_column("model", "Model");
    table.add_column("since", "Since");
    table.add_column("before", "Then").extra();
    table.add_column("now", "Now").extra();
    table.add_column("rise", "Rise").main();
    table.add_column("threshold", "Threshold");
    table.add_column("buffer", "Buffer").main();
    table.add_column("proposed", "Proposed").main();
    for own in models {
        let proposed = own
            .new_buffer
            .map_or(dim("stays"), |buffer| percent(buffer, 0).tone(Tone::Strong));
        let mut rises: Vec<_> = own.rises.iter().map(Some).collect();
        if rises.is_empty() {
            rises.push(None);
        }
        for (place, rise) in rises.into_iter().enumerate() {
            let cells = cells![
                own.model.word(),
                rise.map_or(dim("no history"), |rise| rise.from.into()),
                money(rise.map(|rise| rise.before)),
                money(rise.map(|rise| rise.now)),
                rise.map(|rise| percent(rise.size(), 1)
                    .signed()
                    .tone_if(rise.is_past_threshold(), Tone::Warn)),
                percent(rise.map(|rise| rise.threshold), 0),
                percent(own.buffer, 0),
                proposed.clone(),
            ];
            table.add_row(
                (own.model, Identity::Ordinal(place)),
                cells,
                Link::OfModel(own.model),
            );
        }
    }
    page.add_panel("findings", Place::Below, "Rise of margins", table);
    page
}
