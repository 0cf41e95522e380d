//! The chemical elements.

const SYMBOLS: &str = "H He Li Be B C N O F Ne Na Mg Al Si P S Cl Ar K Ca Sc Ti V Cr Mn Fe Co Ni Cu Zn Ga Ge As Se Br Kr Rb Sr Y \
    Zr Nb Mo Tc Ru Rh Pd Ag Cd In Sn Sb Te I Xe Cs Ba La Ce Pr Nd Pm Sm Eu Gd Tb Dy Ho Er Tm Yb Lu Hf Ta W Re Os Ir Pt Au Hg Tl \
    Pb Bi Po At Rn Fr Ra Ac Th Pa U Np Pu Am Cm Bk Cf Es Fm Md No Lr Rf Db Sg Bh Hs Mt Ds Rg Cn Nh Fl Mc Lv Ts Og";

/// The symbol of the element whose atomic number this text is.
pub(super) fn symbol(atomic_number: &str) -> Option<&'static str> {
    let number = atomic_number.parse::<f64>().ok().filter(|number| number.fract() == 0.0 && *number >= 1.0)?;
    SYMBOLS.split(' ').nth(number as usize - 1)
}

#[cfg(test)]
mod tests {
    use super::symbol;

    #[test]
    fn numbers_name_their_elements() {
        let symbols = ["1", "6.0", "26", "53", "79", "92", "118"].map(symbol);
        assert_eq!(symbols, ["H", "C", "Fe", "I", "Au", "U", "Og"].map(Some));
        assert_eq!(["0", "119", "6.5", "C"].map(symbol), [None; 4]);
    }
}
