// The assembly routines for AArch64.
//
// x21 is the allocation pointer. The `tail` convention passes arguments in x2 to x7, returns results
// in x2 to x5 and d0 to d3, and saves x19, x20, x22 to x28 and d8 to d15. Generated code keeps
// nothing in x16 and x17.

.pushsection .text.tailwater_assembly, "ax", %progbits

.macro routine name
    .globl \name
    .type \name, %function
    .p2align 4
\name:
.endm

// Tells debuggers and profilers that from here to `.cfi_endproc` the frame pointer leads to the caller.
.macro describe_frame
    .cfi_startproc
    .cfi_def_cfa x29, 16
    .cfi_offset x29, -16
    .cfi_offset x30, -8
.endm

.macro address_of register, symbol
    adrp \register, \symbol
    add \register, \register, :lo12:\symbol
.endm

// Applies `stp` or `ldp` to every register which a C function may change.
.macro transfer_registers operation
    \operation x0, x1, [sp, #0]
    \operation x2, x3, [sp, #16]
    \operation x4, x5, [sp, #32]
    \operation x6, x7, [sp, #48]
    \operation x8, x9, [sp, #64]
    \operation x10, x11, [sp, #80]
    \operation x12, x13, [sp, #96]
    \operation x14, x15, [sp, #112]
    \operation q0, q1, [sp, #128]
    \operation q2, q3, [sp, #160]
    \operation q4, q5, [sp, #192]
    \operation q6, q7, [sp, #224]
    \operation q8, q9, [sp, #256]
    \operation q10, q11, [sp, #288]
    \operation q12, q13, [sp, #320]
    \operation q14, q15, [sp, #352]
    \operation q16, q17, [sp, #384]
    \operation q18, q19, [sp, #416]
    \operation q20, q21, [sp, #448]
    \operation q22, q23, [sp, #480]
    \operation q24, q25, [sp, #512]
    \operation q26, q27, [sp, #544]
    \operation q28, q29, [sp, #576]
    \operation q30, q31, [sp, #608]
.endm

.macro save_registers
    stp x29, x30, [sp, #-16]!
    mov x29, sp
    sub sp, sp, #640
    transfer_registers stp
.endm

.macro restore_registers
    transfer_registers ldp
    mov sp, x29
    ldp x29, x30, [sp], #16
.endm

// Applies `stp` or `ldp`, and `str` or `ldr`, to the callee-saved registers of the continuation at x10.
.macro transfer_saved_registers pair, single
    \pair x19, x20, [x10, #{REGISTERS}]
    \pair x22, x23, [x10, #{REGISTERS} + 16]
    \pair x24, x25, [x10, #{REGISTERS} + 32]
    \pair x26, x27, [x10, #{REGISTERS} + 48]
    \pair d8, d9, [x10, #{REGISTERS} + 64]
    \pair d10, d11, [x10, #{REGISTERS} + 80]
    \pair d12, d13, [x10, #{REGISTERS} + 96]
    \pair d14, d15, [x10, #{REGISTERS} + 112]
    \single x28, [x10, #{REGISTERS} + 128]
.endm

// Leaves the address of the shared state in x16.
.macro call_allocating instruction, target
    mov x16, #{STATE}
    str x21, [x16, #{STATE_POINTER}]
    \instruction \target
    mov x16, #{STATE}
    ldr x21, [x16, #{STATE_POINTER}]
.endm

routine tw_enter
    mov x16, #{STATE}
    ldr x21, [x16, #{STATE_POINTER}]
    mov sp, x1
    mov x29, #0
    mov x17, x0
    b .Lcall_from_barrier

routine tw_collect
    save_registers
    describe_frame
    mov x0, x29
    call_allocating bl, {collect}
    .cfi_endproc
    restore_registers
    ret

routine tw_slow
    save_registers
    describe_frame
    call_allocating blr, x2
    cmp x0, #{FAILED}
    b.eq .Lfailed
    str x0, [x16, #{STATE_RESULT}]
    mov x17, #{ALLOCATION_LIMIT}
    cmp x21, x17
    b.hs .Lcollect_keeping_result
.Lslow_done:
    restore_registers
    ret
.Lcollect_keeping_result:
    mov x0, x29
    call_allocating bl, {collect_keeping_result}
    b .Lslow_done
.Lfailed:
    bl {program}
    ldr x19, [x0, #{PROGRAM_FAULT}]
    ldr x0, [sp, #24]
    call_allocating bl, {describe_failure}
    .cfi_endproc
    mov x2, x0
    mov x3, x1
    mov sp, x29
    ldp x29, x30, [sp], #16
    br x19

// Sets the slot's bit, and appends the slot if the bit was clear.
routine tw_remember
    stp x1, x2, [sp, #-32]!
    str x3, [sp, #16]
    address_of x16, {REMEMBERED}
    ldr x17, [x16, #{HEAP_START}]
    ldr x1, [x16, #{LOW_WORDS}]
    ldr x2, [x16, #{HIGH_WORDS}]
    cmp x0, x17
    csel x17, x1, x2, lo
    lsr x1, x0, #9
    add x17, x17, x1, lsl #3
    lsr x1, x0, #3
    mov x2, #1
    lsl x2, x2, x1
    ldr x3, [x17]
    tst x3, x2
    b.ne .Lremembered
    orr x3, x3, x2
    str x3, [x17]
    ldr x17, [x16, #{TOP}]
    str x0, [x17], #8
    str x17, [x16, #{TOP}]
    ldr x1, [x16, #{END}]
    cmp x17, x1
    b.eq .Lremembered_set_is_full
.Lremembered:
    ldr x3, [sp, #16]
    ldp x1, x2, [sp], #32
    ret
.Lremembered_set_is_full:
    ldr x3, [sp, #16]
    ldp x1, x2, [sp], #32
    save_registers
    bl {grow_remembered_set}
    restore_registers
    ret

routine tw_source_position
    stp x29, x30, [sp, #-16]!
    mov x29, sp
    mov x0, x29
    bl {nearest_position}
    ldp x29, x30, [sp], #16
    ret

routine tw_report_uncaught
    stp x29, x30, [sp, #-16]!
    mov x29, sp
    mov x3, x29
    describe_frame
    bl {report_uncaught}
    .cfi_endproc

// A debugger looks just before a return address, and shows this in place of the frame that was marked.
routine tw_marked_frame
    describe_frame
    nop
    .cfi_endproc
    .globl tw_watermark
tw_watermark:
    sub x9, sp, #16
    lsr x9, x9, #{GRANULE_SHIFT}
    address_of x10, {WATERMARK_TABLE}
    ldr x10, [x10]
    ldr x17, [x10, x9, lsl #3]
    br x17

.Lcapture_deep_stack:
    save_registers
    mov x0, x29
    call_allocating bl, {capture_deep_stack}
    restore_registers
    mov x17, x2
// A call in tail position has no frames of its own, so it makes no object.
.Lalready_captured:
    ldr x2, [x9, #{CONTINUATION}]
    sub x10, x2, #{OBJECT_TAG}
    b .Lsave_in_continuation

routine tw_capture
    mov x17, x2
    address_of x9, {CAPTURED}
    ldr x11, [x9, #{BASE}]
    mov x12, sp
    subs x11, x11, x12
    b.eq .Lalready_captured
    cmp x11, #{QUICK_CAPTURE_BYTES}
    b.hi .Lcapture_deep_stack
    mov x13, #{QUICK_CAPTURE_LIMIT}
    cmp x21, x13
    b.hs .Lcapture_deep_stack
    mov x10, x21
    mov x13, #{EMPTY_HEADER}
    add x13, x13, x11, lsl #{LENGTH_SHIFT}
    ldr x14, [x9, #{CONTINUATION}]
    str x13, [x10]
    str x14, [x10, #{NEXT}]
    str x12, [x10, #{STACK_POINTER}]
    stp x29, x30, [x10, #{RECORD}]
    add x2, x10, #{OBJECT_TAG}
    str x2, [x9, #{CONTINUATION}]
    str x12, [x9, #{BASE}]
    add x21, x10, #{FIXED_BYTES}
.Lcopy_out:
    ldp x13, x14, [x12], #16
    stp x13, x14, [x21], #16
    subs x11, x11, #16
    b.ne .Lcopy_out
.Lsave_in_continuation:
    transfer_saved_registers stp, str
// Planting the barrier by a real call lets the processor predict the return to it.
.Lcall_from_barrier:
tw_oldest_frame:
    .cfi_startproc
    .cfi_undefined x30
    blr x17
    .cfi_endproc
    .globl tw_barrier
tw_barrier:
    address_of x9, {CAPTURED}
    ldr x10, [x9, #{CONTINUATION}]
    cbz x10, .Lfinish
    sub x10, x10, #{OBJECT_TAG}
.Lreinstate:
    ldr x11, [x10]
    mov x13, #{EMPTY_HEADER}
    sub x11, x11, x13
    lsr x11, x11, #{LENGTH_SHIFT}
    ldr x12, [x10, #{STACK_POINTER}]
    ldr x14, [x10, #{NEXT}]
    add x13, x12, x11
    str x13, [x9, #{BASE}]
    str x14, [x9, #{CONTINUATION}]
    mov sp, x12
    ldr x17, [x10, #{RECORD} + 8]
    cbz x11, .Lcall_from_barrier
    add x10, x10, #{FIXED_BYTES}
.Lcopy_in:
    ldp x13, x14, [x10], #16
    stp x13, x14, [x12], #16
    subs x11, x11, #16
    b.ne .Lcopy_in
    b .Lcall_from_barrier
.Lfinish:
    call_allocating bl, {finish}

routine tw_resume
    sub x10, x2, #{OBJECT_TAG}
    mov x2, x3
    transfer_saved_registers ldp, ldr
    ldr x29, [x10, #{RECORD}]
    address_of x9, {CAPTURED}
    b .Lreinstate

.popsection
