/* Net-SNMP's headers, in the order that they need. The library takes one thread at a time. */
#pragma once

/* clang-format off */
#include <net-snmp/net-snmp-config.h>
#include <net-snmp/net-snmp-includes.h>
/* clang-format on */
