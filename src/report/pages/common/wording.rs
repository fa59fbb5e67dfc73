//! Small pieces that most pages use.

use crate::{
    engine::Halt,
    report::page::{Body, Page},
};

/// The page of a screen whose model the snapshot lacks.
pub(crate) fn lacking(title: &str, what: &str, tables: &str) -> Page {
    Page::message(
        title,
        format!("This snapshot has no {what}. To fill this screen, add {tables}."),
    )
}

/// The body of a panel that takes long work.
pub(crate) fn awaited<T: Into<Body>>(body: Result<T, Halt>) -> Result<Body, Halt> {
    match body {
        Ok(body) => Ok(body.into()),
        Err(Halt::Pending) => Ok(Body::Pending),
        Err(Halt::Refused(why)) => Ok(Body::Text(why.to_string())),
        Err(halt) => Err(halt),
    }
}

/// A number as a term of a formula: in brackets if it is negative.
pub(crate) fn operand(number: String) -> String {
    if number.starts_with('−') {
        format!("({number})")
    } else {
        number
    }
}
