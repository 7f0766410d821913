// Included ahead of every file of a Verilator build, to send its output and its ends through us.
#pragma once
#define VL_PRINTF ovm_printf
#define VL_TIME_CONTEXT
#define VL_USER_FATAL
#define VL_USER_FINISH
#define VL_USER_STOP
#define VL_USER_WARN

int ovm_printf(const char* format, ...) __attribute__((format(printf, 1, 2)));
