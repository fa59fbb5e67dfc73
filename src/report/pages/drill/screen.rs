//! The drill's page, and the choices on it. Each choice leads to the same page with another drill.

use super::{cash, closing, layers};
use crate::{
    analysis::drill::{Defences, Drill, Exposure, FundSide, Porting, Waterfall},
    domain::*,
    engine::Halt,
    report::{
        page::*,
        pages::{
            fund::figures::{assumptions, labelled},
            view::View,
        },
    },
};

/// Who pays if some members default in this run.
pub(crate) fn page(view: View<'_>, drill: &Drill) -> Result<Page, Halt> {
    let defences = &view.analyses.defences(&view.run.case, view.job)?;
    let exposure = &*defences.exposure;
    let waterfall = &Waterfall::new(defences, drill)?;
    let drill = &waterfall.drill(exposure);
    let payments = waterfall.cash_needed(exposure);

    let mut page = Page::new("Default drill", "fund.dedicated_resources");
    add_tiles(
        &mut page,
        defences,
        waterfall,
        waterfall.certainty(defences, view.run),
    );
    let is_too_much = defences
        .fund
        .params
        .liquid_resources
        .is_some_and(|resources| payments.total().to_f64() > resources);
    page.add_tile(
        "cash",
        "Cash needed",
        Cell::from(payments.total()).tone_if(is_too_much, Tone::Bad),
    );
    page.lead.extend(assumptions(defences));
    page.add_panel(
        "members",
        Place::Below,
        "Who defaults",
        members(view, waterfall, drill),
    );
    page.add_panel(
        "choices",
        Place::Beside,
        "How",
        choices(exposure, waterfall, drill),
    );
    page.add_panel(
        "layers",
        Place::Below,
        "Who pays, and what is left",
        layers::table(defences, waterfall),
    );
    page.add_panel_if_filled(
        "accounts",
        Place::Band,
        "Their accounts",
        closing::accounts(view, exposure, waterfall),
    );
    page.add_panel(
        "scenarios",
        Place::Beside,
        "In each scenario",
        scenarios(defences, waterfall, drill),
    );
    page.add_panel_if_filled(
        "positions",
        Place::Band,
        "Days to close",
        closing::days_to_close(view, exposure, waterfall),
    );
    page.add_panel_if_filled(
        "cash",
        Place::Beside,
        "Cash needed",
        cash::by_day(view, &payments),
    );
    Ok(page)
}

fn add_tiles(page: &mut Page, defences: &Defences, waterfall: &Waterfall, certainty: Certainty) {
    let verdict = |amount: Money| {
        Cell::from(amount).tone(if amount > Money::ZERO {
            Tone::Bad
        } else {
            Tone::Good
        })
    };
    let loss = waterfall.of_defaulters(|party| party.closed.loss);
    page.add_tile(
        "loss",
        "Loss in fund",
        Cell::from(loss).certain_as(certainty),
    );
    page.add_tile(
        "uncovered",
        labelled("Uncovered", &defences.assumed),
        verdict(waterfall.uncovered).certain_as(certainty),
    );
    page.add_tile(
        "outside",
        "Uncovered outside fund",
        verdict(waterfall.outside_fund.beyond_margin()).certain_as(certainty),
    );
}

/// Each row leads to the drill in which that member does the opposite.
fn members(view: View<'_>, waterfall: &Waterfall, drill: &Drill) -> Table {
    let market = view.market();
    let mut table = Table::list();
    table.add_column("member", "Member");
    table.add_column("name", "Name").extra();
    table.add_column("group", "Group").extra();
    table.add_column("beyond_margin", "Short");
    table.add_column("held", "Held").sum().extra();
    table.add_column("pays", "Pays").tracked().sum();
    for party in &waterfall.parties {
        let code = market.member_code(party.member);
        let mut defaulters = waterfall.defaulters.clone();
        let check_box = if party.defaults {
            defaulters.retain(|member| *member != party.member);
            Cell::from(format!("[x] {code}")).tone(Tone::Bad)
        } else {
            defaulters.push(party.member);
            Cell::from(format!("[ ] {code}"))
        };
        let cells = cells![
            check_box,
            view.member_name(party.member),
            dim(Some(market.group_of(party.member)).filter(|group| *group != code)),
            Cell::from(party.closed.beyond_margin()).tone_if(!party.defaults, Tone::Dim),
            party.held,
            party.pays,
        ];
        table.add_row(
            party.member,
            cells,
            Link::Drill(Drill {
                defaulters: Some(defaulters),
                ..drill.clone()
            }),
        );
    }
    table.note = cells![dim("Short: loss beyond collateral.")];
    table
}

fn in_scenario(exposure: &Exposure, scenario: usize, drill: &Drill) -> Drill {
    Drill {
        scenario: Some(exposure.scenarios[scenario].name.clone()),
        ..drill.clone()
    }
}

fn choices(exposure: &Exposure, waterfall: &Waterfall, drill: &Drill) -> Table {
    let mut table = Table::terms();
    let next = (waterfall.scenario + 1) % exposure.scenarios.len();
    let name = &exposure.scenarios[waterfall.scenario].name;
    table.add_term(
        "scenario",
        "Scenario",
        name,
        "",
        Link::Drill(in_scenario(exposure, next, drill)),
    );
    let ported = text::count(waterfall.ported_accounts(exposure).count(), "account");
    let (state, effect, porting) = match drill.porting {
        Porting::On => ("on", format!("{ported} ported"), Porting::Off),
        Porting::Off => ("off", "all are closed".into(), Porting::On),
    };
    table.add_term(
        "porting",
        "Porting",
        state,
        effect,
        Link::Drill(Drill {
            porting,
            ..drill.clone()
        }),
    );
    table
}

/// What the same defaulters lose in each scenario. A row chooses its scenario.
fn scenarios(defences: &Defences, waterfall: &Waterfall, drill: &Drill) -> Table {
    let exposure = &defences.exposure;
    let mut table = Table::list();
    table.add_column("scenario", "Scenario");
    table
        .add_column("beyond_margin", "Beyond collateral")
        .tracked();
    table.add_column("outside_fund", "Outside fund");
    let mut repeats = Repeats::default();
    for (scenario, shocks) in exposure.scenarios.iter().enumerate() {
        let beyond = |side: FundSide| {
            exposure
                .close(&waterfall.defaulters, side, scenario, drill.porting)
                .beyond_margin()
        };
        let button = if scenario == waterfall.scenario {
            "(•)"
        } else {
            "( )"
        };
        let cells = cells![
            format!("{button} {}", shocks.name),
            beyond(FundSide::Inside),
            beyond(FundSide::Outside)
        ];
        let identity = repeats.distinguish(Identity::Scenario(shocks.name.clone()));
        table.add_row(
            identity,
            cells,
            Link::Drill(in_scenario(exposure, scenario, drill)),
        );
    }
    table
}
