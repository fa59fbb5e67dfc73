//! The figures that EuroCCP's description prints, by its section and figure numbers.

use super::{
    fit::Loading,
    reference::{Interval, ReferenceAxes, ReferenceGrid},
    *,
};
use crate::{
    domain::round_to,
    engine::tests::{coh_margin, house},
    models::ModelMargin,
    params::tests::with,
};

/// One account holding shares that have one close each, so that `bottom_vol` is their volatility.
fn margin(instruments: &str, closes: &[(&str, f64)], trades: &str, settings: &[&str]) -> CohMargin {
    let closes: String = closes
        .iter()
        .map(|(id, close)| format!("2013-10-29,{id},{close}\n"))
        .collect();
    let files = [
        (
            "instruments.csv",
            format!("instrument,bottom_vol,equal_to,absolute_to,issuer\n{instruments}"),
        ),
        ("prices.csv", format!("date,instrument,close\n{closes}")),
        (
            "trades.csv",
            format!("account,instrument,quantity\n{trades}"),
        ),
    ];
    coh_margin(&house("coh", &files), settings)
}

fn near(got: f64, want: f64, tolerance: f64) {
    assert!((got - want).abs() <= tolerance, "got {got}, want {want}");
}

#[test]
fn section_4_2_2_scanning_range() {
    let margin = margin("S,0.4775\n", &[("S", 1.216)], "A,S,-17444\n", &[]);
    let exposure = margin.lines().next().unwrap().exposure;
    near(exposure.range.move_up, 0.1481, 0.00005);
    near(exposure.range.row_price(0), 1.3961, 0.0002);
    near(exposure.range.row_price(20), 1.0359, 0.0002);
    near(exposure.worst_case(), 3141.0, 0.5);
}

#[test]
fn figure_2_equity_grid() {
    let margin = margin("S,0.5947\n", &[("S", 1.786)], "A,S,-37337\n", &[]);
    let exposure = margin.lines().next().unwrap().exposure;
    near(exposure.range.move_down, 0.1844, 0.00005);
    near(exposure.worst_case(), 12_297.0, 0.5);
    near(exposure.range.row_price(CENTRE - 6), 1.9836, 0.00005);
    near(exposure.grid()[CENTRE - 6][2], -7378.0, 0.5);
}

#[test]
fn section_4_2_3_three_stocks() {
    let settings = [
        "coh.equity.sigmas_up=6",
        "coh.equity.sigmas_down=6",
        "coh.equity.min_range=0",
        "coh.equity.default_vol=0.01",
    ];
    let margin = margin(
        "A,0.3\nB,0.2\nC,0.1\n",
        &[("A", 50.0), ("B", 70.0), ("C", 100.0)],
        "A,A,1\nA,B,1\nA,C,1\n",
        &settings,
    );
    let printed = [
        ([-0.54, 0.82], 0.05, [48.39, 48.21]),
        ([-0.61, -0.23], 0.22, [65.68, 64.97]),
        ([-0.58, -0.53], 0.18, [96.43, 96.00]),
    ];
    let references = [8.0, 3.0];
    let mut rounded = 0.0;
    let mut grid = ReferenceGrid::new(ReferenceAxes(references), 2.0);
    for (line, (beta, residual, [upper, lower])) in margin.lines().zip(printed) {
        let range = &line.exposure.range;
        let loading = Loading { beta, residual };
        let interval = Interval::new(range, &loading, references, 2.0);
        near(
            range.price * (1.0 + interval.upper.relative_move),
            upper,
            0.011,
        );
        near(
            range.price * (1.0 + interval.lower.relative_move),
            lower,
            0.011,
        );
        rounded += round_to(line.exposure.worst_in_row(interval.lower.row), 2);
        grid.add(&line.exposure, Some(&loading));
    }
    near(rounded, -10.60, 1e-9);
    near(grid.with_residuals()[0][4], -10.60, 0.015);
}

#[test]
fn figure_4_equal_spread() {
    let closes = [("A-GB", 20.56466), ("A-NL", 24.6), ("B-GB", 21.39988)];
    let margin = margin(
        "A-NL\nA-GB,,A-NL\nB-GB,,A-NL\n",
        &closes,
        "A,A-GB,-318510\nA,A-NL,161838\nA,B-GB,-958459\n",
        &[],
    );
    let exposure = margin.lines().next().unwrap().exposure;
    assert_eq!(exposure.holding.units, -1_115_131.0);
    near(exposure.range.sigma * 260_f64.sqrt(), 0.3224, 0.0001);
    near(
        addons::spread_base(&margin.universe, exposure.holding).unwrap(),
        3_981_215.0,
        0.5,
    );
    near(margin.equal_spread, 39_812.0, 0.5);
}

#[test]
fn figure_9_reference_axes() {
    let eigenvalues = [75.853_293, 44.036_238].map(|yearly: f64| yearly.powi(2) / 260.0);
    let axes = ReferenceAxes::new(eigenvalues, &with(&[]).typed().unwrap().coh.equity);
    near(axes.at((0, 4).into())[0], 23.52, 0.005);
    near(axes.at((0, 4).into())[1], 13.66, 0.006);
    near(axes.at((19, 1).into())[0], -21.17, 0.005);
    near(axes.at((19, 1).into())[1], -6.83, 0.005);
}

#[test]
fn section_5_4_wrong_way() {
    let margin = margin("S,,,,BANK\n", &[("S", 10.0)], "A,S,1000\n", &[]);
    let range = margin.lines().next().unwrap().exposure.range;
    assert_eq!(range.volatility_type, range::VolatilityType::WrongWay);
    near(range.move_down, 0.30, 0.0001);
}

#[test]
fn an_absolute_relation_never_falls_below_zero() {
    // The share falls by 10, the right only by its price of 2; upward both gain 10.
    let margin = margin("S\nR,,,S\n", &[("S", 100.0), ("R", 2.0)], "A,R,1000\n", &[]);
    let grid = margin.lines().next().unwrap().exposure.grid();
    near(grid[20][0], -2000.0, 1e-6);
    near(grid[11][0], -1000.0, 1e-6);
    near(grid[0][0], 10_000.0, 1e-6);
}

#[test]
fn a_pair_that_nets_exactly_pays_only_its_spread() {
    let margin = margin(
        "S\nT,,S\n",
        &[("S", 100.0), ("T", 99.0)],
        "A,S,500\nA,T,-500\n",
        &[],
    );
    assert!(margin.groups.is_empty());
    assert_eq!(margin.requirement().to_f64(), 500.0);
}

#[test]
fn the_short_cut_for_straight_lines_equals_the_method_as_written() {
    let margin = margin(
        "S,0.6\nT,3.5\n",
        &[("S", 40.0), ("T", 3.0)],
        "A,S,700\nA,T,-9000\n",
        &["coh.equity.sigmas_down=6"],
    );
    for line in margin.lines() {
        for step in 0..200 {
            let wave = |speed: f64| (f64::from(step) * speed + 0.3).sin();
            let loading = Loading {
                beta: [wave(1.1), wave(2.3)],
                residual: wave(0.7).abs(),
            };
            let mut quick = ReferenceGrid::new(ReferenceAxes([7.0, 2.5]), 2.0);
            let mut written = quick;
            quick.add(&line.exposure, Some(&loading));
            written.add_as_written(&line.exposure, &loading);
            same_grid(quick.with_residuals(), written.with_residuals());
            same_grid(quick.without_residuals(), written.without_residuals());
        }
    }
}

fn same_grid(got: Grid, want: Grid) {
    for (got, want) in got.as_flattened().iter().zip(want.as_flattened()) {
        near(*got, *want, 1e-8);
    }
}
