/* Leaves the tables for unwinding out of the static runner, where a panic ends the process. */
SECTIONS {
    /DISCARD/ : { *(EXCLUDE_FILE(*crtbegin* *crtend*) .eh_frame) *(.gcc_except_table .gcc_except_table.*) }
}
INSERT AFTER .text;
