//! Each command's JSON and CSV on the fixed house in `tests/house`, pinned as snapshots.
//!
//! These tests say that the output has not changed, not that it is right; the other tests do that.

use crate::support::{FIXED_HOUSE, margindesk};

/// The exit status and the output of a command with its flags, in one format.
fn output(line: &str, format: &str) -> String {
    let mut args: Vec<&str> = line.split(' ').collect();
    args.insert(1, FIXED_HOUSE);
    args.extend(["--format", format]);
    let output = margindesk(&args);
    let body = match format {
        "json" => folded(&output.json(), 0),
        _ => output.stdout,
    };
    format!(
        "margindesk {line} --format {format}\nexit {}\n{body}",
        output.status
    )
}

/// JSON with everything that has no object inside it on one line, which keeps a snapshot short.
fn folded(value: &serde_json::Value, depth: usize) -> String {
    use serde_json::Value;

    let flat = flat(value);
    let (open, close, entries): (char, char, Vec<String>) = match value {
        _ if !flat[1..].contains('{') => return flat,
        Value::Array(items) => (
            '[',
            ']',
            items.iter().map(|item| folded(item, depth + 1)).collect(),
        ),
        Value::Object(fields) => {
            let fields = fields
                .iter()
                .map(|(key, field)| format!("{key:?}: {}", folded(field, depth + 1)));
            ('{', '}', fields.collect())
        }
        _ => return flat,
    };
    let indent = "  ".repeat(depth);
    format!(
        "{open}\n{indent}  {}\n{indent}{close}",
        entries.join(&format!(",\n{indent}  "))
    )
}

/// JSON on one line. Numbers keep 12 digits, since the last ones depend on the platform's logarithms.
fn flat(value: &serde_json::Value) -> String {
    use serde_json::Value;

    match value {
        Value::Number(number) if number.is_f64() => {
            let rounded: f64 = format!("{:.11e}", number.as_f64().unwrap())
                .parse()
                .unwrap();
            format!("{rounded:?}")
        }
        Value::Array(items) => format!(
            "[{}]",
            items.iter().map(flat).collect::<Vec<_>>().join(", ")
        ),
        Value::Object(fields) => {
            let fields = fields
                .iter()
                .map(|(key, field)| format!("{key:?}: {}", flat(field)));
            format!("{{{}}}", fields.collect::<Vec<_>>().join(", "))
        }
        _ => value.to_string(),
    }
}

/// One test for each command line, with a snapshot of its JSON and one of its CSV.
macro_rules! pin {
    ($($name:ident: $line:literal,)*) => {$(
        #[test]
        fn $name() {
            for format in ["json", "csv"] {
                let name = format!("{}_{format}", stringify!($name));
                insta::assert_snapshot!(name, output($line, format));
            }
        }
    )*};
}

pin! {
    run: "run",
    run_intraday: "run --run im01",
    run_incomplete: "run --as-of 2024-09-30",
    explain_rbm: "explain --account FAL-H",
    explain_coh_shares: "explain --account ALD-EQ",
    explain_coh_bonds: "explain --account GRU-FI",
    explain_coh_options: "explain --account HEL-OPT",
    explain_coh_spreads: "explain --account JUR-ARB",
    explain_power: "explain --account JUR-PWR",
    explain_derivatives: "explain --account KAR-DER",
    pamp: "pamp",
    pamp_instrument: "pamp --instrument NEUW",
    buffers: "buffers",
    products: "products",
    stress: "stress",
    fund: "fund",
    backtest: "backtest",
    backtest_actual: "backtest --set backtest.positions=actual",
    history: "history",
    sweep: "sweep --param pamp.equity.confidence --values 0.98,0.995",
    sweep_grid: "sweep --param rbm.buffer --values 0.25,0.5 --param coh.lambda --values 0.9,0.97",
    seek: "sweep --param pamp.equity.floor --coverage 99%",
    diff: "diff --set rbm.buffer=0.4 --set pamp.equity.floor=0.15",
    diff_from: "diff --from 2025-12-17",
    params: "params",
    check: "check",
}

#[test]
fn import() {
    for format in ["json", "csv"] {
        let folder = crate::support::Snapshot::empty().with(
            "S.csv",
            "Date,Open,Close,Volume\n2025-01-02,9,10,500\n2025-01-03,10,11,600\n",
        );
        let house = folder.file("house");
        let file = folder.file("S.csv");
        let output = margindesk(&["import", &house, &file, "--format", format]);
        let stdout = output
            .stdout
            .replace(folder.path().to_str().unwrap(), "FOLDER");
        insta::assert_snapshot!(
            format!("import_{format}"),
            format!("exit {}\n{stdout}", output.status)
        );
    }
}
