// Calls of C and from it, for x86-64. C passes nothing in r10 and r11.

.macro framed_routine name
    .pushsection .text.\name, "ax", @progbits
    .globl \name
    .type \name, @function
    .p2align 4
\name:
    .cfi_startproc
    push rbp
    mov rbp, rsp
    .cfi_def_cfa rbp, 16
    .cfi_offset rbp, -16
.endm

.macro end_framed_routine name
    .cfi_endproc
    .size \name, . - \name
    .popsection
.endm

.macro push_preserved
    .irp register, rbx, r12, r13, r14, r15
    push \register
    .endr
.endm

.macro pop_preserved_and_return
    .irp register, r15, r14, r13, r12, rbx, rbp
    pop \register
    .endr
    ret
.endm

framed_routine tw_call_foreign
    mov r11, qword ptr [{STATE} + {STATE_CALL}]
    mov rax, [r11 + {STACK_WORDS}]
    test rax, rax
    jnz .Lpush_arguments
.Larguments_pushed:
    mov r10, [rip + {ERRNO} + {LOCATION}]
    mov eax, [rip + {ERRNO} + {KEPT}]
    mov [r10], eax
// A variadic function needs a bound on the number of doubles in registers.
    mov eax, 8
    call [r11 + {FUNCTION}]
    mov r10, [rip + {ERRNO} + {LOCATION}]
    mov ecx, [r10]
    mov [rip + {ERRNO} + {KEPT}], ecx
    leave
    ret
.Lpush_arguments:
    test al, 1
    jz .Lpush_argument
    push rax
.Lpush_argument:
    push qword ptr [r11 + 8 * rax + {CALL_BYTES} - 8]
    dec rax
    jnz .Lpush_argument
    jmp .Larguments_pushed
end_framed_routine tw_call_foreign

// After a callback, this returns from the latest call of `tw_switch_stacks`, not from its own.
framed_routine tw_start_foreign
    push_preserved
    mov [rip + {STACKS} + {SCHEME_POINTER}], rsp
    mov rsp, [rip + {STACKS} + {C_POINTER}]
    call tw_call_foreign
    mov [rip + {STACKS} + {RESULTS}], rax
    movsd qword ptr [rip + {STACKS} + {RESULTS} + 8], xmm0
    mov rsp, [rip + {STACKS} + {SCHEME_POINTER}]
    pop_preserved_and_return
end_framed_routine tw_start_foreign

framed_routine tw_switch_stacks
    push_preserved
    mov [rdi], rsp
    mov rsp, rsi
    pop_preserved_and_return
end_framed_routine tw_switch_stacks

framed_routine tw_callback_entry
    .irp register, r9, r8, rcx, rdx, rsi, rdi
    push \register
    .endr
    sub rsp, 64
    .irp n, 0,1,2,3,4,5,6,7
    movsd qword ptr [rsp + 8 * \n], xmm\n
    .endr
    mov rdi, r11
    mov rsi, rsp
    call {suspend}
    movq xmm0, rax
    leave
    ret
end_framed_routine tw_callback_entry

.pushsection .rodata.tw_callback_template, "a", @progbits
    .globl tw_callback_template
tw_callback_template:
.Ltemplate:
    lea r11, [rip + .Ltemplate]
    jmp [r11 + {ENTRY_TARGET}]
    .org .Ltemplate + {ENTRY_TARGET}
.popsection
