//! The model against its own laws.
#![cfg(test)]

mod fit;
mod simulation;
mod tapered;
