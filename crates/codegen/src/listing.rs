//! The `clif` and `asm` dumps.

use cranelift_codegen::ir;
use cranelift_module::{FuncId, Module};
use tailwater_ir::Func;

use crate::unit::{Unit, compile_function};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Listing {
    Clif,
    Assembly,
}

impl Unit<'_> {
    /// The text of the functions that `shown` picks.
    pub fn list(&self, listing: Listing, shown: impl Fn(Func) -> bool) -> Result<String, String> {
        let mut output = String::new();
        for piece in self.pieces.iter().filter(|piece| shown(piece.func)) {
            let text = match listing {
                Listing::Clif => self.name_callees(piece.clif.to_string(), &piece.clif, listing),
                Listing::Assembly => {
                    let (code, clif) = compile_function(piece.clif.clone(), &*self.isa, true)?;
                    self.name_callees(code.vcode.unwrap_or_default(), &clif, listing)
                }
            };
            output += &format!("; {}\n{text}\n", self.symbol(piece.id));
        }
        Ok(output)
    }

    fn symbol(&self, id: FuncId) -> String {
        self.shared.module.declarations().get_function_decl(id).linkage_name(id).into_owned()
    }

    /// Cranelift knows functions only by number.
    fn name_callees(&self, mut text: String, clif: &ir::Function, listing: Listing) -> String {
        for (reference, name) in clif.params.user_named_funcs() {
            let symbol = self.symbol(FuncId::from_u32(name.index));
            text = match listing {
                Listing::Clif => text.replace(&format!(" {name} "), &format!(" %{symbol} ")),
                Listing::Assembly => text.replace(&format!("User({reference})"), &symbol),
            };
        }
        text
    }
}
