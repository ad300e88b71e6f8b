//! Fits a Cox process to epicentres, and says how sure their class of geometry is.
#![expect(clippy::print_stdout, reason = "the example shows its result")]

use seismetry_models::numeric::Seed;
use seismetry_models::second_order::PairCorrelationSettings;
use seismetry_models::spatial::Window;
use seismetry_models::{EventCount, Lgcp, LgcpFitSettings, LgcpSimulation};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // For epicentres of your own, make this with `Pattern::new`.
    let truth = Lgcp { azimuth_deg: 140.0, zeta: 0.3, sigma: 1.2, kappa_km: 2.0, alpha: 1.0 };
    let window = Window::from_box(0.0, 60.0, 0.0, 60.0)?;
    let epicentres =
        LgcpSimulation::new(truth, EventCount::Exactly(8000)).simulate(window, Seed::new(1))?.pattern;

    let shares = PairCorrelationSettings::default().estimate_by_block(&epicentres)?;
    let settings = LgcpFitSettings::default();
    let fit = settings.fit(&shares.whole)?;
    let resampled = settings.bootstrap(&shares, &fit.model, 100, Seed::new(2))?;

    println!("{:<28}{:>8}{:>8}   95% interval", "", "True", "Fitted");
    for (name, truth, fitted, interval) in [
        ("Direction θ (°)", truth.azimuth_deg, fit.model.azimuth_deg, resampled.azimuth_deg),
        ("Anisotropy ζ", truth.zeta, fit.model.zeta, resampled.zeta),
        ("Clustering σ", truth.sigma, fit.model.sigma, resampled.sigma),
        ("Correlation length κ (km)", truth.kappa_km, fit.model.kappa_km, resampled.kappa_km),
        ("Smoothness α", truth.alpha, fit.model.alpha, resampled.alpha),
    ] {
        println!("{name:<28}{truth:>8.2}{fitted:>8.2}   {:.2} to {:.2}", interval.low, interval.high);
    }
    let class = fit.model.class();
    let percent = 100.0 * resampled.class_probabilities[&class];
    println!("\nThe seismicity is {class}, as it is in {percent:.0}% of the resamples.");
    fit.warnings.iter().chain(&resampled.warnings).for_each(|warning| println!("Take care: {warning}."));
    Ok(())
}
