//! A window that stands for the host's, a mouse and a keyboard. Each system's `Display` has the same methods.

#[cfg_attr(target_os = "linux", path = "x11.rs")]
#[cfg_attr(target_os = "windows", path = "windows.rs")]
mod system;

pub use system::*;

pub type Size = (u32, u32);

impl Display {
    /// Saves the host's window as a PPM file, if `DESCANT_SCREENSHOTS` names a folder.
    pub fn screenshot(&self, name: &str) {
        let Some(folder) = std::env::var_os("DESCANT_SCREENSHOTS") else { return };
        let [(width, height), _] = self.sizes();
        let file =
            [format!("P6 {width} {height} 255\n").into_bytes(), self.image(0, 0, (width, height))].concat();
        std::fs::write(std::path::Path::new(&folder).join(format!("{name}.ppm")), file).unwrap();
    }
}
