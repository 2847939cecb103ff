// Ctrl-C as a flag. Node delivers signals through its event loop, which a synchronous solve does not reach.
#pragma once

#include "runtime/base.h"

// Until it is released, Ctrl-C sets the returned flag. A later one goes to the earlier handler.
const volatile int32_t *pc_catch_interrupt(void);
void pc_release_interrupt(void);
