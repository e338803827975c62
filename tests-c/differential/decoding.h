#pragma once

/* Has both drivers decode random blocks of the formats for which Mesa is the only other decoder. Returns the number of
 * episodes. */
unsigned compare_decoding(void);
