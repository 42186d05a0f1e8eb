//! Cardinals under a million in Latin, Italian and Spanish, in the masculine.

use super::{followed_by, nth};

pub fn latin(number: u64) -> Option<String> {
    const UNITS: &str = "nihil unus duo tres quáttuor quinque sex septem octo novem decem úndecim duódecim \
                         trédecim quattuórdecim quíndecim sédecim septéndecim duodeviginti undeviginti";
    const TENS: &str = "viginti triginta quadraginta quinquaginta sexaginta septuaginta octoginta nonaginta";
    const HUNDREDS: &str =
        "centum ducenti trecenti quadringenti quingenti sescenti septingenti octingenti nongenti";
    match number {
        0..20 => Some(nth(UNITS, number).to_owned()),
        20..100 => followed_by(nth(TENS, number / 10 - 2), " ", number % 10, latin),
        100..1000 => followed_by(nth(HUNDREDS, number / 100 - 1), " ", number % 100, latin),
        1000..2000 => followed_by("mille", " ", number % 1000, latin),
        2000..1_000_000 => followed_by(&(latin(number / 1000)? + " milia"), " ", number % 1000, latin),
        _ => None,
    }
}

pub fn italian(number: u64) -> Option<String> {
    const UNITS: &str = "zero uno due tre quattro cinque sei sette otto nove dieci úndici dódici trédici \
                         quattórdici quíndici sédici diciassette diciotto diciannove";
    const TENS: &str = "venti trenta quaranta cinquanta sessanta settanta ottanta novanta";
    match number {
        0..20 => Some(nth(UNITS, number).to_owned()),
        20..100 => {
            let tens = nth(TENS, number / 10 - 2);
            match number % 10 {
                unit @ (1 | 8) => followed_by(&tens[..tens.len() - 1], "", unit, italian),
                unit => followed_by(tens, " ", unit, italian),
            }
        }
        100..200 => followed_by("cento", " ", number % 100, italian),
        200..1000 => followed_by(&(italian(number / 100)? + " cento"), " ", number % 100, italian),
        1000..2000 => followed_by("mille", " ", number % 1000, italian),
        2000..1_000_000 => followed_by(&(italian(number / 1000)? + " mila"), " ", number % 1000, italian),
        _ => None,
    }
}

pub fn spanish(number: u64) -> Option<String> {
    const UNITS: &str = "cero uno dos tres cuatro cinco seis siete ocho nueve diez once doce trece catorce \
                         quince dieciséis diecisiete dieciocho diecinueve veinte veintiuno veintidós \
                         veintitrés veinticuatro veinticinco veintiséis veintisiete veintiocho veintinueve";
    const TENS: &str = "treinta cuarenta cincuenta sesenta setenta ochenta noventa";
    const HUNDREDS: &str = "ciento doscientos trescientos cuatrocientos quinientos seiscientos setecientos ochocientos novecientos";
    match number {
        0..30 => Some(nth(UNITS, number).to_owned()),
        30..100 => followed_by(nth(TENS, number / 10 - 3), " y ", number % 10, spanish),
        100 => Some("cien".to_owned()),
        101..1000 => followed_by(nth(HUNDREDS, number / 100 - 1), " ", number % 100, spanish),
        1000..2000 => followed_by("mil", " ", number % 1000, spanish),
        2000..1_000_000 => followed_by(&(spanish(number / 1000)? + " mil"), " ", number % 1000, spanish),
        _ => None,
    }
}
