//! The functions that cross to JavaScript. `page/library.d.ts` declares them there.

use wasm_bindgen::prelude::{JsError, wasm_bindgen};
use zip::DateTime;

use super::{Request, archive, language};

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = host)]
    fn progress(share: f64);

    #[wasm_bindgen(js_namespace = host)]
    fn panicked(message: &str);
}

/// A panic and a lack of memory both end in the same trap, and only a panic comes through here first.
#[wasm_bindgen(start)]
pub fn start() {
    std::panic::set_hook(Box::new(|panic| panicked(&panic.to_string())));
}

#[wasm_bindgen]
pub fn catalogue(lang: &str) -> String {
    super::catalogue(language(lang)).to_string()
}

#[wasm_bindgen]
pub fn template(name: &str, lang: &str) -> Result<Vec<u8>, JsError> {
    Ok(crate::template(name, language(lang))?)
}

#[wasm_bindgen]
pub fn stems(chosen: &str) -> Result<String, JsError> {
    Ok(serde_json::to_string(&super::stems(&serde_json::from_str::<Vec<_>>(chosen)?))?)
}

#[wasm_bindgen]
pub struct Outcome(String, Vec<u8>);

#[wasm_bindgen]
impl Outcome {
    pub fn shown(&mut self) -> String {
        std::mem::take(&mut self.0)
    }

    pub fn workbook(self) -> Vec<u8> {
        self.1
    }
}

#[wasm_bindgen]
pub fn run(bytes: &[u8], request: &str) -> Result<Outcome, JsError> {
    let (shown, workbook) = serde_json::from_str::<Request>(request)?.outcome(bytes, &progress);
    Ok(Outcome(shown.to_string(), workbook))
}

#[wasm_bindgen]
pub struct Archive(archive::Archive);

#[wasm_bindgen]
impl Archive {
    /// Its files are dated by the user's clock.
    #[wasm_bindgen(constructor)]
    pub fn new(year: u16, month: u8, day: u8, hour: u8, minute: u8) -> Self {
        Self(archive::Archive::new(DateTime::from_date_and_time(year, month, day, hour, minute, 0).unwrap_or_default()))
    }

    pub fn add(&mut self, name: &str, workbook: &[u8]) -> Result<(), JsError> {
        Ok(self.0.add(name, workbook)?)
    }

    pub fn finish(self, entries: &str, lang: Option<String>) -> Result<Vec<u8>, JsError> {
        Ok(self.0.finish(&serde_json::from_str::<Vec<_>>(entries)?, lang.as_deref().map(language))?)
    }
}
