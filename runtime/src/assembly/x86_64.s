// The assembly routines for x86-64.
//
// r15 is the allocation pointer. The `tail` convention passes arguments as C does, returns results
// in rax, rcx, rdx, rsi and xmm0 to xmm3, and saves rbx, r12, r13 and r14.

.pushsection .text.tailwater_assembly, "ax", @progbits

.macro routine name
    .globl \name
    .type \name, @function
    .p2align 4
\name:
.endm

// Tells debuggers and profilers that from here to `.cfi_endproc` the frame pointer leads to the caller.
.macro describe_frame
    .cfi_startproc
    .cfi_def_cfa rbp, 16
    .cfi_offset rbp, -16
.endm

// Makes a frame that holds every register which a C function may change.
.macro save_registers
    push rbp
    mov rbp, rsp
    push rcx
    push rax
    push rdx
    push rsi
    push rdi
    push r8
    push r9
    push r10
    push r11
    sub rsp, 264
    .irp n, 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15
    movaps [rsp + 16 * \n], xmm\n
    .endr
.endm

.macro restore_registers
    .irp n, 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15
    movaps xmm\n, [rsp + 16 * \n]
    .endr
    add rsp, 264
    pop r11
    pop r10
    pop r9
    pop r8
    pop rdi
    pop rsi
    pop rdx
    pop rax
    pop rcx
    pop rbp
.endm

.macro call_allocating target:vararg
    mov qword ptr [{STATE} + {STATE_POINTER}], r15
    call \target
    mov r15, qword ptr [{STATE} + {STATE_POINTER}]
.endm

routine tw_enter
    mov r15, qword ptr [{STATE} + {STATE_POINTER}]
    mov rsp, rsi
    xor ebp, ebp
    mov r11, rdi
    jmp .Lcall_from_barrier

routine tw_collect
    save_registers
    describe_frame
    mov rdi, rbp
    call_allocating {collect}
    .cfi_endproc
    restore_registers
    ret

routine tw_slow
    save_registers
    describe_frame
    call_allocating rdx
    cmp rax, {FAILED}
    je .Lfailed
    mov qword ptr [{STATE} + {STATE_RESULT}], rax
    cmp r15, {ALLOCATION_LIMIT}
    jae .Lcollect_keeping_result
.Lslow_done:
    restore_registers
    ret
.Lcollect_keeping_result:
    mov rdi, rbp
    call_allocating {collect_keeping_result}
    jmp .Lslow_done
.Lfailed:
    call {program}
    mov rbx, [rax + {PROGRAM_FAULT}]
    mov rdi, [rbp - 8]
    call_allocating {describe_failure}
    .cfi_endproc
    mov rdi, rax
    mov rsi, rdx
    leave
    jmp rbx

// Sets the slot's bit, and appends the slot if the bit was clear.
routine tw_remember
    push rax
    push rcx
    push rdx
    mov rax, [rip + {REMEMBERED} + {HIGH_WORDS}]
    cmp rdi, [rip + {REMEMBERED} + {HEAP_START}]
    cmovb rax, [rip + {REMEMBERED} + {LOW_WORDS}]
    mov rcx, rdi
    shr rcx, 9
    lea rax, [rax + 8 * rcx]
    mov rdx, [rax]
    mov ecx, edi
    shr ecx, 3
    bts rdx, rcx
    jc .Lremembered
    mov [rax], rdx
    mov rax, [rip + {REMEMBERED} + {TOP}]
    mov [rax], rdi
    add rax, 8
    mov [rip + {REMEMBERED} + {TOP}], rax
    cmp rax, [rip + {REMEMBERED} + {END}]
    je .Lremembered_set_is_full
.Lremembered:
    pop rdx
    pop rcx
    pop rax
    ret
.Lremembered_set_is_full:
    pop rdx
    pop rcx
    pop rax
    save_registers
    call {grow_remembered_set}
    restore_registers
    ret

routine tw_source_position
    push rbp
    mov rbp, rsp
    mov rdi, rbp
    call {nearest_position}
    pop rbp
    ret

routine tw_report_uncaught
    push rbp
    mov rbp, rsp
    mov rcx, rbp
    describe_frame
    call {report_uncaught}
    .cfi_endproc

// A debugger looks just before a return address, and shows this in place of the frame that was marked.
routine tw_marked_frame
    describe_frame
    nop
    .cfi_endproc
    .globl tw_watermark
tw_watermark:
    lea r10, [rsp - 16]
    shr r10, {GRANULE_SHIFT}
    mov r11, [rip + {WATERMARK_TABLE}]
    jmp [r11 + 8 * r10]

.Lcapture_deep_stack:
    save_registers
    mov rdi, rbp
    call_allocating {capture_deep_stack}
    restore_registers
    mov r11, rdi
// A call in tail position has no frames of its own, so it makes no object.
.Lalready_captured:
    mov rdi, [rip + {CAPTURED} + {CONTINUATION}]
    add rsp, 8
    jmp .Lsave_in_continuation

routine tw_capture
    mov r11, rdi
    mov rax, [rip + {CAPTURED} + {BASE}]
    sub rax, rsp
    sub rax, 8
    jz .Lalready_captured
    cmp rax, {QUICK_CAPTURE_BYTES}
    ja .Lcapture_deep_stack
    cmp r15, {QUICK_CAPTURE_LIMIT}
    jae .Lcapture_deep_stack
    pop r10
    mov [r15 + {RECORD}], rbp
    mov [r15 + {RECORD} + 8], r10
    mov [r15 + {STACK_POINTER}], rsp
    mov r10, [rip + {CAPTURED} + {CONTINUATION}]
    mov [r15 + {NEXT}], r10
    mov r10, rax
    shl r10, {LENGTH_SHIFT}
    add r10, {EMPTY_HEADER}
    mov [r15], r10
    lea rdi, [r15 + {OBJECT_TAG}]
    lea r15, [r15 + rax + {FIXED_BYTES}]
    mov [rip + {CAPTURED} + {CONTINUATION}], rdi
    mov [rip + {CAPTURED} + {BASE}], rsp
// Words are copied singly because a wider load of two recent stores stalls.
.Lcopy_out:
    mov r10, [rsp + rax - 8]
    mov [rdi + rax + {FIXED_BYTES} - {OBJECT_TAG} - 8], r10
    mov r10, [rsp + rax - 16]
    mov [rdi + rax + {FIXED_BYTES} - {OBJECT_TAG} - 16], r10
    sub rax, 16
    jnz .Lcopy_out
.Lsave_in_continuation:
    mov [rdi + {REGISTERS} - {OBJECT_TAG}], rbx
    mov [rdi + {REGISTERS} - {OBJECT_TAG} + 8], r12
    mov [rdi + {REGISTERS} - {OBJECT_TAG} + 16], r13
    mov [rdi + {REGISTERS} - {OBJECT_TAG} + 24], r14
// Planting the barrier by a real call lets the processor predict the return to it.
.Lcall_from_barrier:
tw_oldest_frame:
    .cfi_startproc
    .cfi_undefined rip
    call r11
    .cfi_endproc
    .globl tw_barrier
tw_barrier:
    mov rdi, [rip + {CAPTURED} + {CONTINUATION}]
    test rdi, rdi
    jz .Lfinish
.Lreinstate:
    mov r8, [rdi - {OBJECT_TAG}]
    sub r8, {EMPTY_HEADER}
    shr r8, {LENGTH_SHIFT}
    mov r9, [rdi + {STACK_POINTER} - {OBJECT_TAG}]
    mov r10, [rdi + {NEXT} - {OBJECT_TAG}]
    lea rsp, [r9 + r8]
    mov [rip + {CAPTURED} + {BASE}], rsp
    mov [rip + {CAPTURED} + {CONTINUATION}], r10
    lea r11, [rip + .Lcopy_in]
    jmp .Lcall_from_barrier
.Lcopy_in:
    mov rsp, r9
    test r8, r8
    jz .Lcopied_in
.Lcopy_in_more:
    mov r10, [rdi + r8 + {FIXED_BYTES} - {OBJECT_TAG} - 8]
    mov [rsp + r8 - 8], r10
    mov r10, [rdi + r8 + {FIXED_BYTES} - {OBJECT_TAG} - 16]
    mov [rsp + r8 - 16], r10
    sub r8, 16
    jnz .Lcopy_in_more
.Lcopied_in:
    jmp [rdi + {RECORD} - {OBJECT_TAG} + 8]
.Lfinish:
    call_allocating {finish}

routine tw_resume
    mov rax, rsi
    mov rbx, [rdi + {REGISTERS} - {OBJECT_TAG}]
    mov r12, [rdi + {REGISTERS} - {OBJECT_TAG} + 8]
    mov r13, [rdi + {REGISTERS} - {OBJECT_TAG} + 16]
    mov r14, [rdi + {REGISTERS} - {OBJECT_TAG} + 24]
    mov rbp, [rdi + {RECORD} - {OBJECT_TAG}]
    jmp .Lreinstate

.popsection
