#pragma once

/* Has both drivers compress generated pictures, and disagrees if Tepui's are worse. Returns the number of episodes. */
unsigned compare_compression(void);
