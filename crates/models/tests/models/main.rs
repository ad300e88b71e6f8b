//! The models against their own laws.
#![cfg(test)]

mod fractal;
mod lgcp;
mod planes;
mod properties;
