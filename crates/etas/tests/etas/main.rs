//! The model against its own laws.
#![cfg(test)]

mod adaptive;
mod fit;
mod properties;
mod simulation;
mod tapered;
