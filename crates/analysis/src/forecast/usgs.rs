//! `forecast.json`, in the layout of the aftershock forecasts of the US Geological Survey.

use seismetry_etas::CountForecast;
use serde_json::{Value, json};

use super::ForecastFindings;
use super::sentences::{NO_WARNING, label};

/// The least count of each bar of their histograms.
const BARS: [u64; 10] = [0, 1, 2, 5, 10, 20, 50, 100, 200, 500];

pub(super) fn document(found: &ForecastFindings) -> Value {
    let millis = |days: f64| found.at.unix_micros() / 1000 + (days * 86_400e3).round() as i64;
    let fractiles = Vec::from_iter((2..=198).map(|step| f64::from(step) / 200.0));
    let bin = |forecast: &CountForecast| {
        let from = |least: u64| forecast.simulations.range(least..).map(|(_, &times)| times).sum::<u64>();
        let bar = |bar: usize| from(BARS[bar]) - BARS.get(bar + 1).map_or(0, |&next| from(next));
        json!({
            "magnitude": forecast.min_mag,
            "p95minimum": forecast.quantile(0.025),
            "p95maximum": forecast.quantile(0.975),
            "probability": forecast.probability,
            "median": forecast.median,
            "fractileValues": Vec::from_iter(fractiles.iter().map(|&share| forecast.quantile(share))),
            "barPercentages": Vec::from_iter((0..BARS.len()).map(|index| (100.0 * bar(index) as f64 / from(0) as f64).round() as u64)),
        })
    };
    let periods = found.by_time().map(|(forecasts, larger)| {
        json!({
            "timeStart": millis(0.0),
            "timeEnd": millis(larger.days),
            "label": label(larger.days),
            "bins": Vec::from_iter(forecasts.iter().map(bin)),
            "aboveMainshockMag": { "magnitude": found.larger_than, "probability": larger.probability },
        })
    });
    let mags = found.by_time().take(1).flat_map(|(forecasts, _)| forecasts).map(|forecast| forecast.min_mag);
    let observations =
        mags.zip(&found.past.observed).map(|(mag, count)| json!({ "magnitude": mag, "count": count }));

    let mut parameters =
        json!({ "b": found.b_value.value, "Mcat": found.min_mag, "simulations": found.simulations });
    if let Some((sequence, fit)) =
        found.sequence.as_ref().and_then(|sequence| Some((sequence, sequence.fit?)))
    {
        let [east, north] = sequence.mainshock.place.east_north();
        let own = [
            ("magMain", sequence.mainshock.mag),
            ("a", fit.a.value),
            ("aSigma", fit.a.error),
            ("p", fit.p.value),
            ("pSigma", fit.p.error),
            ("c", 10_f64.powf(fit.log10_c.value)),
        ];
        own.into_iter().for_each(|(key, value)| parameters[key] = json!(value));
        if found.area.source == super::AreaSource::AftershockZone && sequence.mainshock.place.is_geographic()
        {
            parameters["regionType"] = json!("circle");
            let circle =
                [("regionCenterLat", north), ("regionCenterLon", east), ("regionRadius", sequence.radius_km)];
            circle.into_iter().for_each(|(key, value)| parameters[key] = json!(value));
        }
    }
    json!({
        "creationTime": millis(0.0),
        "expireTime": millis(found.longest_days()),
        "advisoryTimeFrame": label(found.headline_time().1.days),
        "template": "Mainshock",
        "injectableText": NO_WARNING,
        "observations": Vec::from_iter(observations),
        "model": { "name": "ETAS, by Seismetry", "reference": "", "parameters": parameters },
        "fractileProbabilities": fractiles,
        "barLabels": BARS,
        "forecast": Vec::from_iter(periods),
    })
}
