//! The table of routines.

/// Passes every row to the macro `$consumer`. A row is `name(parameters) -> result, effect;`, with
/// `, Allocates` after the effect if the routine may allocate. The words are those of
/// [`ValueType`](crate::routines::ValueType) and [`Effect`](crate::routines::Effect).
#[macro_export]
macro_rules! routine_table {
    ($consumer:ident) => {
        $consumer! {
            // Calls and vectors.
            /// Spreads a list over the argument buffer, and keeps aside what does not fit. The count is
            /// negative if the list is improper or circular.
            tw_spread(Any) -> Word, External;
            /// `(count, skip)`: a list of the arguments in the buffer and any that `tw_spread` kept aside,
            /// less the first `skip`.
            tw_rest_list(Word, Word) -> Any, Reads, Allocates;
            tw_make_vector(Fixnum, Any) -> Vector, Reads, Allocates;
            /// The vector must never hold a pointer or a symbol.
            tw_make_immediate_vector(Fixnum, Any) -> Vector, Reads, Allocates;
            tw_make_flonum_vector(Fixnum, Double) -> Vector, Reads, Allocates;
            /// The copy is of the same kind.
            tw_subvector(Vector, Fixnum, Fixnum) -> Vector, Reads, Allocates;
            /// `(to, at, from, start, end)`: copies a range that may overlap, with the write barrier.
            tw_vector_move(Vector, Fixnum, Vector, Fixnum, Fixnum) -> Void, External;
            /// `(vector, fill, start, end)`, with the write barrier.
            tw_vector_fill(Vector, Any, Fixnum, Fixnum) -> Void, External;
            tw_flonum_vector_move(Vector, Fixnum, Vector, Fixnum, Fixnum) -> Void, External;
            tw_flonum_vector_fill(Vector, Flonum, Fixnum, Fixnum) -> Void, External;
            tw_vector_to_values(Vector) -> Values, Reads, Allocates;
            tw_values_to_vector(Values) -> Vector, Reads, Allocates;

            // Generated code runs these through `symbols::SLOW`. The arithmetic ones fail on the wrong operands.
            /// `(word, is_signed)`.
            tw_foreign_integer(Word, Word) -> ExactInteger, Pure, Allocates;
            /// From the bits of a double that has no inline form.
            tw_box_flonum(Word) -> Flonum, Pure, Allocates;
            /// From an unsigned word.
            tw_box_word(Word) -> ExactInteger, Pure, Allocates;
            tw_add(Any, Any) -> Number, Pure, Allocates;
            tw_subtract(Any, Any) -> Number, Pure, Allocates;
            tw_multiply(Any, Any) -> Number, Pure, Allocates;
            tw_divide(Any, Any) -> Number, Pure, Allocates;
            tw_number_equal(Any, Any) -> Boolean, Pure, Allocates;
            tw_less(Any, Any) -> Boolean, Pure, Allocates;
            tw_less_or_equal(Any, Any) -> Boolean, Pure, Allocates;
            tw_eqv(Any, Any) -> Boolean, Pure;
            tw_quotient(Any, Any) -> Number, Pure, Allocates;
            tw_remainder(Any, Any) -> Number, Pure, Allocates;
            tw_modulo(Any, Any) -> Number, Pure, Allocates;
            tw_bitwise_and(Any, Any) -> ExactInteger, Pure, Allocates;
            tw_bitwise_or(Any, Any) -> ExactInteger, Pure, Allocates;
            tw_bitwise_xor(Any, Any) -> ExactInteger, Pure, Allocates;
            /// This and the next take the count modulo 64.
            tw_shift_left(Any, Any) -> ExactInteger, Pure, Allocates;
            tw_shift_right(Any, Any) -> ExactInteger, Pure, Allocates;

            // Numbers.
            tw_arithmetic_shift(ExactInteger, Fixnum) -> ExactInteger | False, Pure, Allocates;
            tw_bit_count(ExactInteger) -> Fixnum, Pure;
            tw_bit_length(ExactInteger) -> Fixnum, Pure;
            tw_bit_is_set(ExactInteger, Fixnum) -> Boolean, Pure;
            /// `(a, b, c, m)`: `a * b + c` modulo `m`, which is positive.
            tw_product_modulo(Fixnum, Fixnum, Fixnum, Fixnum) -> Fixnum, Pure;
            /// The same, with the sign of the dividend.
            tw_product_remainder(Fixnum, Fixnum, Fixnum, Fixnum) -> Fixnum, Pure;
            tw_scale_double(Double, Fixnum) -> Double, Pure;
            tw_first_bessel(Fixnum, Double) -> Double, Pure;
            tw_second_bessel(Fixnum, Double) -> Double, Pure;
            tw_real_to_double(Real) -> Double, Pure;
            tw_double_to_exact(Double) -> ExactInteger | Ratio | False, Pure, Allocates;
            /// The operand must be exact, as must that of `tw_denominator`.
            tw_numerator(Real) -> ExactInteger, Pure;
            tw_denominator(Real) -> ExactInteger, Pure;
            tw_real_part(Number) -> Real, Pure;
            /// The operand must be exact, as must that of `tw_exact_imaginary_part`.
            tw_exact_real_part(Number) -> ExactInteger | Ratio, Pure;
            tw_imaginary_part(Number) -> Real, Pure;
            tw_exact_imaginary_part(Number) -> ExactInteger | Ratio, Pure;
            tw_make_inexact_complex(Double, Double) -> InexactComplex, Pure, Allocates;
            tw_make_rectangular(Real, Real) -> Number, Pure, Allocates;
            tw_magnitude(Number) -> Real, Pure, Allocates;
            tw_atan2(Real, Real) -> Double, Pure;
            tw_integer_is_odd(ExactInteger) -> Boolean, Pure;
            tw_gcd(ExactInteger, ExactInteger) -> ExactInteger, Pure, Allocates;
            tw_integer_sqrt(ExactInteger) -> ExactInteger, Pure, Allocates;
            tw_integer_power(ExactInteger, Fixnum) -> ExactInteger | False, Pure, Allocates;
            tw_double_power(Double, Fixnum) -> Double, Pure;
            tw_expt(Number, Number) -> Number | Boolean, Pure, Allocates;
            tw_flonum_expt(Flonum, Flonum) -> Flonum | InexactComplex, Pure, Allocates;
            tw_sqrt(Number) -> Number, Pure, Allocates;
            tw_fixnum_sqrt(Fixnum) -> Fixnum | Flonum | Complex, Pure, Allocates;
            tw_exp(Number) -> Flonum | InexactComplex, Pure, Allocates;
            tw_log(Number) -> Flonum | InexactComplex, Pure, Allocates;
            tw_sin(Number) -> Flonum | InexactComplex, Pure, Allocates;
            tw_cos(Number) -> Flonum | InexactComplex, Pure, Allocates;
            tw_tan(Number) -> Flonum | InexactComplex, Pure, Allocates;
            tw_asin(Number) -> Flonum | InexactComplex, Pure, Allocates;
            tw_acos(Number) -> Flonum | InexactComplex, Pure, Allocates;
            tw_atan(Number) -> Flonum | InexactComplex, Pure, Allocates;
            tw_random_seed(Bytevector, ExactInteger, ExactInteger) -> Void, External;
            tw_random_randomize(Bytevector) -> Void, External;
            tw_random_double(Bytevector) -> Double, External;
            tw_random_fixnum(Bytevector, Fixnum) -> Fixnum, External;
            tw_random_integer(Bytevector, ExactInteger) -> ExactInteger, External, Allocates;
            tw_number_to_string(Number, Fixnum) -> String, Reads, Allocates;
            tw_string_to_number(String, Fixnum) -> Number | Boolean, Reads, Allocates;

            // Characters, strings, symbols and bytevectors.
            tw_make_bytevector(Fixnum, Fixnum) -> Bytevector, External, Allocates;
            tw_subbytevector(Bytevector, Fixnum, Fixnum) -> Bytevector, Reads, Allocates;
            tw_bytevector_move(Bytevector, Fixnum, Bytevector, Fixnum, Fixnum) -> Void, External;
            tw_bytevector_append_list(Any) -> Bytevector, Reads, Allocates;
            tw_utf8_to_string(Bytevector, Fixnum, Fixnum) -> String | Fixnum, Reads, Allocates;
            tw_string_to_utf8(String, Fixnum, Fixnum) -> Bytevector, Reads, Allocates;
            tw_string_search(String, Fixnum, Fixnum, String, Fixnum, Fixnum) -> Fixnum | False, Reads;
            tw_string_search_backward(String, Fixnum, Fixnum, String, Fixnum, Fixnum) -> Fixnum | False, Reads;
            tw_string_search_folded(String, Fixnum, Fixnum, String, Fixnum, Fixnum) -> Fixnum | False, Reads;
            tw_make_string(Fixnum, Char) -> String, External, Allocates;
            tw_substring(String, Fixnum, Fixnum) -> String, Reads, Allocates;
            tw_string_move(String, Fixnum, String, Fixnum, Fixnum) -> Void, External;
            tw_string_fill(String, Char, Fixnum, Fixnum) -> Void, External;
            tw_string_append_2(String, String) -> String, Reads, Allocates;
            tw_string_append_3(String, String, String) -> String, Reads, Allocates;
            tw_string_append_list(Any) -> String, Reads, Allocates;
            tw_string_equal(String, String) -> Boolean, Reads;
            tw_string_order(String, String) -> Fixnum, Reads;
            tw_symbol_to_string(Symbol) -> String, Reads, Allocates;
            tw_string_to_symbol(String) -> Symbol, Reads, Allocates;
            tw_char_is_alphabetic(Char) -> Boolean, Pure;
            tw_char_is_numeric(Char) -> Boolean, Pure;
            tw_char_is_whitespace(Char) -> Boolean, Pure;
            tw_char_is_upper_case(Char) -> Boolean, Pure;
            tw_char_is_lower_case(Char) -> Boolean, Pure;
            tw_char_is_title_case(Char) -> Boolean, Pure;
            tw_char_is_punctuation(Char) -> Boolean, Pure;
            tw_char_is_symbol(Char) -> Boolean, Pure;
            tw_char_is_blank(Char) -> Boolean, Pure;
            tw_char_is_graphic(Char) -> Boolean, Pure;
            tw_digit_value(Char) -> Fixnum | False, Pure;
            tw_char_upcase(Char) -> Char, Pure;
            tw_char_downcase(Char) -> Char, Pure;
            tw_char_foldcase(Char) -> Char, Pure;
            tw_string_upcase(String) -> String, Reads, Allocates;
            tw_string_downcase(String) -> String, Reads, Allocates;
            tw_string_foldcase(String) -> String, Reads, Allocates;
            tw_string_folded_order(String, String) -> Fixnum, Reads;

            // Equality and hashing.
            tw_equal(Any, Any) -> Boolean, Reads;
            tw_stable_hash(Any, Any) -> Fixnum, Reads;
            tw_string_hash(String, Fixnum, Fixnum) -> Fixnum, Reads;
            tw_key_code(Any, Any) -> Fixnum, External;
            tw_collection_count() -> Fixnum, External;
            tw_full_collection_count() -> Fixnum, External;

            // Ports. Those that `port::Transfer` names are run through `symbols::SLOW`, which may collect.
            tw_failure_pending() -> Boolean, External;
            tw_failure_kind() -> Symbol | False, External, Allocates;
            tw_failure_message(Symbol) -> String, External, Allocates;
            tw_open_file(String, Any, Any, Any) -> Port | Boolean, External, Allocates;
            tw_file_exists(String) -> Boolean, External;
            tw_delete_file(String) -> Boolean, External;
            tw_standard_port(Fixnum) -> Port, External, Allocates;
            tw_port_flags(Port) -> Fixnum, Reads;
            tw_close_port(Port) -> Boolean, External;
            tw_open_input_string(String) -> Port, External, Allocates;
            tw_open_input_bytevector(Bytevector) -> Port, External, Allocates;
            tw_open_output_string() -> Port, External, Allocates;
            tw_open_output_bytevector() -> Port, External, Allocates;
            tw_get_output_string(Port) -> String | False, External, Allocates;
            tw_get_output_bytevector(Port) -> Bytevector | False, External, Allocates;
            tw_read(Port) -> Datum, External, Allocates;
            tw_read_char(Port) -> Char | Eof | False, External, Allocates;
            tw_peek_char(Port) -> Char | Eof | False, External, Allocates;
            tw_read_line(Port) -> String | Eof | False, External, Allocates;
            tw_read_string(Port, Fixnum) -> String | Eof | False, External, Allocates;
            tw_char_ready(Port) -> Fixnum | False, External;
            tw_u8_ready(Port) -> Fixnum | False, External;
            tw_read_u8(Port) -> Fixnum | Eof | False, External, Allocates;
            tw_peek_u8(Port) -> Fixnum | Eof | False, External, Allocates;
            tw_read_bytevector(Port, Fixnum) -> Bytevector | Eof | False, External, Allocates;
            tw_read_into_bytevector(Port, Bytevector, Fixnum, Fixnum) -> Fixnum | Eof | False, External;
            tw_write_char(Char, Port) -> Boolean, External, Allocates;
            tw_write_string(String, Port, Fixnum, Fixnum) -> Boolean, External;
            tw_write_u8(Fixnum, Port) -> Boolean, External, Allocates;
            tw_write_bytevector(Bytevector, Port, Fixnum, Fixnum) -> Boolean, External;
            tw_flush_port(Port) -> Boolean, External;
            tw_display(Any, Port) -> Boolean, External;
            tw_write(Any, Port) -> Boolean, External;
            tw_write_shared(Any, Port) -> Boolean, External;
            tw_write_simple(Any, Port) -> Boolean, External;
            tw_write_error_object(Any, Any, Port) -> Boolean, External;

            // The process, and source positions.
            tw_source_position() -> Fixnum | False, External;
            tw_position_file(Fixnum) -> String, External, Allocates;
            tw_position_line(Fixnum) -> Fixnum, Pure;
            tw_report_uncaught(Any, Any, Any) -> Never, External, Allocates;
            tw_command_line_argument(Fixnum) -> String | False, External, Allocates;
            tw_environment_variable(String) -> String | False, External, Allocates;
            tw_environment_entry(Fixnum, Any) -> String | False, External, Allocates;
            tw_current_second() -> Double, External;
            tw_current_jiffy() -> Fixnum, External;
            tw_exit_program(Fixnum) -> Never, External, Allocates;

            // `eval` and the REPL.
            tw_start_evaluation(Bytevector) -> Void, External;
            tw_make_environment(Any, Any) -> Datum, External, Allocates;
            tw_expand(Any, Fixnum) -> Datum, External, Allocates;
            tw_add_library_folder(String) -> Void, External;
            tw_defined_names(Fixnum) -> String, External, Allocates;
            tw_advise_on_name(Symbol, Fixnum) -> String | False, External, Allocates;
            tw_take_checkpoint() -> Boolean, External;
            tw_drop_checkpoint() -> Void, External;
            tw_catch_interrupts() -> Void, External;
            tw_take_interrupt() -> Boolean, External;
            tw_write_note(String) -> Void, External;
            tw_report_survived(Any, Any) -> Void, External;
            tw_start_repl() -> Void, External;

            // The foreign function interface.
            tw_enable_callbacks() -> Void, External;
            tw_foreign_open(Fixnum) -> Void, External;
            tw_foreign_waiting() -> Fixnum | False, External;
            tw_foreign_result(Any) -> Fixnum, External;
            tw_callback_index() -> Fixnum, External;
            tw_callback_argument(Any) -> Fixnum, External;
            tw_callback_result() -> Fixnum, External;
            tw_callback_reclaim(Fixnum) -> Boolean, External;
            tw_foreign_resume() -> Void, External;
            tw_callback_take_entry() -> Fixnum | False, External;
            tw_callback_entry_at(Any) -> Fixnum | False, External;
            tw_callback_free_entry(Fixnum) -> Void, External;
            tw_foreign_lend(Bytevector) -> Fixnum, External;
            tw_foreign_reconcile(Bytevector, Fixnum, Any) -> Void, External;
            tw_foreign_errno() -> Fixnum, External;
            tw_set_foreign_errno(Fixnum) -> Void, External;
            /// A copy of the C string at an address, or `#f` for a null pointer.
            tw_foreign_string(Word) -> String | False, External, Allocates;
            tw_foreign_string_at(Fixnum) -> String | False, External, Allocates;
            tw_foreign_encode(String) -> Bytevector | False, External, Allocates;

            // Assertions; see `audit`.
            /// `(claim, value, kinds, records)`: the value has one of the kinds, a bit for each `ValueKind`. For a
            /// record whose type has a bit in the bytevector `records`, the opposite holds.
            tw_audit_type(Any, Any, Any, Any) -> Void, Asserts;
            /// `(claim, left, right, relation, holds)`: whether a `Relation` holds is this boolean.
            tw_audit_relation(Any, Any, Any, Any, Any) -> Void, Asserts;
            /// `(claim, value, low, high, holds)`: it is a fixnum, and whether `low <= value < high` is this boolean.
            tw_audit_between(Any, Any, Any, Any, Any) -> Void, Asserts;
            /// `(claim, object, at, start, end)`: from index `at`, the object has `end - start` elements or more.
            tw_audit_room(Any, Any, Any, Any, Any) -> Void, Asserts;
            /// `(claim, value)`: it is an exact integer from 0 to below 2^64.
            tw_audit_word(Any, Any) -> Void, Asserts;
            /// `(claim, word, holds)`: whether the unsigned word is a fixnum is this boolean.
            tw_audit_small_word(Any, Word, Any) -> Void, Asserts;
            /// `(claim, vector, holds)`: whether the vector holds bare doubles is this boolean.
            tw_audit_doubles(Any, Any, Any) -> Void, Asserts;
            /// `(claim, left, right, operation, result)`: an `Operation` on two fixnums has this fixnum result.
            tw_audit_result(Any, Any, Any, Any, Any) -> Void, Asserts;
            /// `(claim, value, tags)`: it is a closure whose tag is in the sorted vector.
            tw_audit_procedure(Any, Any, Any) -> Void, Asserts;
            /// `(closure, tag)`: gives the tag of a static closure. That of any other is its last captured value.
            tw_audit_tag(Any, Any) -> Void, Asserts;
            /// `(claim, value)`: it is not an object in a frame.
            tw_audit_off_the_stack(Any, Any) -> Void, Asserts;
            /// Has later collections check that every frame object in use is a root.
            tw_audit_frames() -> Void, Asserts;
            /// A number that changes with every allocation and collection. It allocates nothing, but needs the
            /// allocation pointer.
            tw_audit_allocated() -> Fixnum, Asserts, Allocates;
            /// The same, counting only what routines have allocated since the runtime last had the pointer.
            tw_audit_allocated_by_routines() -> Fixnum, Asserts;
            /// `(claim)`: control does not get here.
            tw_audit_unreachable(Any) -> Never, Asserts;

            // The C library's mathematics.
            acos(Double) -> Double, Pure;
            acosh(Double) -> Double, Pure;
            asin(Double) -> Double, Pure;
            asinh(Double) -> Double, Pure;
            atan(Double) -> Double, Pure;
            atan2(Double, Double) -> Double, Pure;
            atanh(Double) -> Double, Pure;
            cbrt(Double) -> Double, Pure;
            cos(Double) -> Double, Pure;
            cosh(Double) -> Double, Pure;
            erf(Double) -> Double, Pure;
            erfc(Double) -> Double, Pure;
            exp(Double) -> Double, Pure;
            exp2(Double) -> Double, Pure;
            expm1(Double) -> Double, Pure;
            fdim(Double, Double) -> Double, Pure;
            fma(Double, Double, Double) -> Double, Pure;
            fmod(Double, Double) -> Double, Pure;
            hypot(Double, Double) -> Double, Pure;
            lgamma(Double) -> Double, Pure;
            log(Double) -> Double, Pure;
            log10(Double) -> Double, Pure;
            log1p(Double) -> Double, Pure;
            log2(Double) -> Double, Pure;
            logb(Double) -> Double, Pure;
            nextafter(Double, Double) -> Double, Pure;
            pow(Double, Double) -> Double, Pure;
            remainder(Double, Double) -> Double, Pure;
            sin(Double) -> Double, Pure;
            sinh(Double) -> Double, Pure;
            tan(Double) -> Double, Pure;
            tanh(Double) -> Double, Pure;
            tgamma(Double) -> Double, Pure;
        }
    };
}
