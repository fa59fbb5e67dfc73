//! What docs/architecture.md says about imports is so.

use std::{
    collections::{BTreeMap, BTreeSet},
    path::Path,
};

/// A path from the crate's root, such as `report`, `pages`, `View`.
type ItemPath = Vec<String>;

/// Each module that has a file, with the paths that its code names.
type Imports = BTreeMap<ItemPath, Vec<ItemPath>>;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

fn read_modules(folder: &Path, parent: &[String], imports: &mut Imports) {
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        if ["tests", "docs", "lib", "main"].contains(&name.as_str()) {
            continue;
        }
        let mut module = parent.to_vec();
        if name != "mod" {
            module.push(name);
        }
        if path.is_dir() {
            read_modules(&path, &module, imports);
        } else {
            let named = paths_in(&std::fs::read_to_string(&path).unwrap(), &module);
            imports.insert(module, named);
        }
    }
}

/// The words, braces, commas and `::` of a file, without its comments and tests. Anything else is a `;`.
fn tokens(source: &str) -> Vec<String> {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let code = code
        .split("#[cfg(test)]\npub(crate) mod tests {")
        .next()
        .unwrap();
    let mut spaced = String::new();
    for line in code.lines() {
        let line = line.split("//").next().unwrap();
        for letter in line.replace("::", "§").chars() {
            match letter {
                '{' | '}' | ',' | '§' => spaced.extend([' ', letter, ' ']),
                _ if letter.is_alphanumeric() || "_ *".contains(letter) => spaced.push(letter),
                _ => spaced.push_str(" ; "),
            }
        }
        spaced.push(' ');
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

/// Every path that starts with `crate` or `super`, or stands in a `use`.
fn paths_in(source: &str, module: &[String]) -> Vec<ItemPath> {
    let tokens = tokens(source);
    let mut paths = Vec::new();
    let mut rest = &tokens[..];
    while let [first, second, ..] = rest {
        if first == "use" {
            rest = read_tree(&rest[1..], module.to_vec(), &mut paths);
        } else if first == "in" && second == "crate" {
            // `pub(in crate::tui)` imports nothing.
            rest = &rest[2..];
        } else if (first == "crate" || first == "super") && second == "§" {
            rest = read_tree(rest, module.to_vec(), &mut paths);
        } else {
            rest = &rest[1..];
        }
    }
    paths
}

/// Reads `a::b::{c, d::e}` on from `path`, and gives the tokens after it.
fn read_tree<'a>(
    tokens: &'a [String],
    mut path: ItemPath,
    paths: &mut Vec<ItemPath>,
) -> &'a [String] {
    let mut rest = &tokens[1..];
    match tokens[0].as_str() {
        "{" => {
            while rest[0] != "}" {
                rest = match rest[0].as_str() {
                    "," => &rest[1..],
                    "as" => &rest[2..],
                    _ => read_tree(rest, path.clone(), paths),
                };
            }
            return &rest[1..];
        }
        "crate" => path.clear(),
        "super" => _ = path.pop(),
        "self" => {}
        word => path.push(word.to_owned()),
    }
    if rest[0] == "§" {
        return read_tree(&rest[1..], path, paths);
    }
    paths.push(path);
    rest
}

fn imports() -> Imports {
    let mut imports = Imports::new();
    read_modules(&Path::new(ROOT).join("src"), &[], &mut imports);
    imports
}

/// The module whose file defines an item, through any re-exports.
fn home(imports: &Imports, item: &[String]) -> Option<ItemPath> {
    let depth = (1..=item.len()).rfind(|depth| imports.contains_key(&item[..*depth]))?;
    let module = &item[..depth];
    let Some(name) = item.get(depth) else {
        return Some(module.to_vec());
    };
    let is_source = |path: &&ItemPath| {
        path.last() == Some(name) && path.len() > depth + 1 && path.starts_with(module)
    };
    match imports[module].iter().find(is_source) {
        Some(source) if imports.contains_key(&source[..=depth]) => home(imports, source),
        _ => Some(module.to_vec()),
    }
}

/// The place of each module in the table of docs/architecture.md.
fn layers() -> BTreeMap<String, usize> {
    let page = std::fs::read_to_string(Path::new(ROOT).join("docs/architecture.md")).unwrap();
    let mut layers = BTreeMap::new();
    for row in page.lines().filter(|line| line.starts_with("| `")) {
        for name in row.split('|').nth(1).unwrap().split(',') {
            let rank = layers.len();
            layers.insert(name.trim_matches([' ', '`']).to_owned(), rank);
        }
    }
    layers
}

#[test]
fn each_module_imports_only_those_above_it() {
    let layers = layers();
    let mut upward = BTreeSet::new();
    let mut downward = 0;
    for (module, paths) in imports() {
        for path in paths {
            match layers
                .get(&path[0])
                .map(|layer| layer.cmp(&layers[&module[0]]))
            {
                Some(std::cmp::Ordering::Greater) => {
                    _ = upward.insert(format!("{} uses {}", module.join("/"), path[0]))
                }
                Some(std::cmp::Ordering::Less) => downward += 1,
                _ => {}
            }
        }
    }
    assert!(downward > 1000, "only {downward} imports were read");
    assert_eq!(upward, BTreeSet::new());
}

/// The modules under `folder` that stand on a circle of imports, or between two.
fn circling(imports: &Imports, folder: &str) -> Vec<String> {
    let folder: ItemPath = folder.split('/').map(str::to_owned).collect();
    let mut uses: BTreeMap<&ItemPath, BTreeSet<ItemPath>> = BTreeMap::new();
    for (module, paths) in imports
        .iter()
        .filter(|(module, _)| module.starts_with(&folder))
    {
        let homes = paths.iter().filter_map(|path| home(imports, path));
        uses.insert(module, homes.filter(|home| home != module).collect());
    }
    assert!(uses.len() > 1);
    // What imports none of the rest, or is imported by none of it, is on no circle.
    loop {
        let is_free = |module: &&ItemPath| {
            let imports_none = uses[module].iter().all(|used| !uses.contains_key(used));
            imports_none || uses.values().all(|used| !used.contains(*module))
        };
        let Some(free) = uses.keys().copied().find(is_free) else {
            return uses.keys().map(|module| module.join("/")).collect();
        };
        uses.remove(free);
    }
}

#[test]
fn files_do_not_import_each_other_in_a_circle() {
    let imports = imports();
    for folder in ["models/coh", "report/pages", "tui"] {
        assert_eq!(circling(&imports, folder), [""; 0]);
    }
}

#[test]
fn a_circle_is_found_through_a_re_export() {
    let files = [
        ("m", "pub use a::A; use b::B;"),
        ("m/a", "use super::{b::B, c};"),
        ("m/b", "fn f() { crate::m::A::new(); }"),
        ("m/c", "use std::fmt;"),
    ];
    let mut imports = Imports::new();
    for (name, source) in files {
        let module: ItemPath = name.split('/').map(str::to_owned).collect();
        imports.insert(module.clone(), paths_in(source, &module));
    }
    assert_eq!(circling(&imports, "m"), ["m/a", "m/b"]);
}
