// Every algorithm, over the vocabulary that the including unit has opened.
#pragma once

#include "gather.h"
#include "driver.h"

#include "binary.h"
#include "kary.h"
#include "direct.h"
#include "binade.h"
#include "window.h"
#include "register.h"
#include "tree.h"

// Go finds a kernel by the name of its Algorithm.
static const fbs_kernel kernels[] = {
    {"ClassicMod", classic_mod, BLOCK},
    {"LeadBit", lead_bit, BLOCK},
    {"LeadBitNoPad", lead_bit_no_pad, BLOCK},
    {"Offset", offset, BLOCK},
    {"Eytzinger", eytzinger, BLOCK},
    {"Ternary", ternary, BLOCK},
#if HAS_PENTARY
    {"Pentary", pentary, BLOCK},
#endif
#if HAS_NONARY
    {"Nonary", nonary, BLOCK},
#endif
    {"Direct", direct, BLOCK},
    {"DirectCache", direct_cache, STREAM},
    {"DirectGap2", direct_gap2, BLOCK},
    {"DirectGap", direct_gap, BLOCK},
#if HAS_FMA
    {"DirectFMA", direct_fma, BLOCK},
    {"DirectCacheFMA", direct_cache_fma, STREAM},
    {"DirectGap2FMA", direct_gap2_fma, BLOCK},
#endif
    {"DirectWindow", direct_window, BLOCK},
    {"Binade", binade, STREAM},
    {"BinadeWindow", binade_window, BLOCK},
    {"Register", in_registers, STREAM},
    {"Tree", tree, BLOCK},
    {NULL, NULL, 0},
};

const fbs_unit UNIT = {kernels, run};

TARGET_END
