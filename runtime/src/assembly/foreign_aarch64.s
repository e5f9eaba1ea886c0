// Calls of C and from it, for AArch64. C passes nothing in x9 to x17.

.macro framed_routine name
    .pushsection .text.\name, "ax", %progbits
    .globl \name
    .type \name, %function
    .p2align 4
\name:
    .cfi_startproc
    stp x29, x30, [sp, #-16]!
    mov x29, sp
    .cfi_def_cfa x29, 16
    .cfi_offset x29, -16
    .cfi_offset x30, -8
.endm

.macro end_framed_routine name
    .cfi_endproc
    .size \name, . - \name
    .popsection
.endm

.macro locate register, symbol
    adrp \register, \symbol
    add \register, \register, :lo12:\symbol
.endm

// Applies `stp` or `ldp` to the registers that C preserves, which take 144 bytes.
.macro transfer_preserved operation
    \operation x19, x20, [sp, #0]
    \operation x21, x22, [sp, #16]
    \operation x23, x24, [sp, #32]
    \operation x25, x26, [sp, #48]
    \operation x27, x28, [sp, #64]
    \operation d8, d9, [sp, #80]
    \operation d10, d11, [sp, #96]
    \operation d12, d13, [sp, #112]
    \operation d14, d15, [sp, #128]
.endm

.macro push_preserved
    sub sp, sp, #144
    transfer_preserved stp
.endm

.macro pop_preserved_and_return
    transfer_preserved ldp
    add sp, sp, #144
    ldp x29, x30, [sp], #16
    ret
.endm

framed_routine tw_call_foreign
    mov x9, #{STATE}
    ldr x9, [x9, #{STATE_CALL}]
    ldr x10, [x9, #{STACK_WORDS}]
    cbnz x10, .Lpush_arguments
.Larguments_pushed:
    locate x10, {ERRNO}
    ldr x11, [x10, #{LOCATION}]
    ldr w12, [x10, #{KEPT}]
    str w12, [x11]
    ldr x16, [x9, #{FUNCTION}]
    blr x16
    locate x10, {ERRNO}
    ldr x11, [x10, #{LOCATION}]
    ldr w12, [x11]
    str w12, [x10, #{KEPT}]
    mov sp, x29
    ldp x29, x30, [sp], #16
    ret
.Lpush_arguments:
    sub x11, x29, x10, lsl #3
    and sp, x11, #-16
    add x11, x9, #{CALL_BYTES}
.Lpush_argument:
    sub x10, x10, #1
    ldr x12, [x11, x10, lsl #3]
    str x12, [sp, x10, lsl #3]
    cbnz x10, .Lpush_argument
    b .Larguments_pushed
end_framed_routine tw_call_foreign

// After a callback, this returns from the latest call of `tw_switch_stacks`, not from its own.
framed_routine tw_start_foreign
    push_preserved
    locate x19, {STACKS}
    mov x9, sp
    str x9, [x19, #{SCHEME_POINTER}]
    ldr x9, [x19, #{C_POINTER}]
    mov sp, x9
    bl tw_call_foreign
    str x0, [x19, #{RESULTS}]
    str d0, [x19, #{RESULTS} + 8]
    ldr x9, [x19, #{SCHEME_POINTER}]
    mov sp, x9
    pop_preserved_and_return
end_framed_routine tw_start_foreign

framed_routine tw_switch_stacks
    push_preserved
    mov x9, sp
    str x9, [x0]
    mov sp, x1
    pop_preserved_and_return
end_framed_routine tw_switch_stacks

framed_routine tw_callback_entry
    sub sp, sp, #128
    stp d0, d1, [sp, #0]
    stp d2, d3, [sp, #16]
    stp d4, d5, [sp, #32]
    stp d6, d7, [sp, #48]
    stp x0, x1, [sp, #64]
    stp x2, x3, [sp, #80]
    stp x4, x5, [sp, #96]
    stp x6, x7, [sp, #112]
    mov x0, x17
    mov x1, sp
    bl {suspend}
    fmov d0, x0
    mov sp, x29
    ldp x29, x30, [sp], #16
    ret
end_framed_routine tw_callback_entry

.pushsection .rodata.tw_callback_template, "a", %progbits
    .globl tw_callback_template
    .p2align 2
tw_callback_template:
.Ltemplate:
    adr x17, .Ltemplate
    ldr x16, [x17, #{ENTRY_TARGET}]
    br x16
    .org .Ltemplate + {ENTRY_TARGET}
.popsection
