//! The Correlation Haircut, against a naive version of it and against the figures of its description.
//!
//! Sections and figures are those of EuroCCP, Margin Model: User Manual, version 2.1.

mod comparison;
mod contracts;
mod figures;
mod floors;
mod jacobi;
mod naive;
mod portfolio;
