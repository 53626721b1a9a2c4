/* Fingerprints, which tell a reload what it touches. */
#pragma once

#include "config/model/network/links.h"
#include "config/yaml/loader.h"

void compile_fingerprints(struct loader *loader);

/* Makes an online link offline or the other way round, as if the file had said so. */
void link_config_turn(struct link_config *link);
