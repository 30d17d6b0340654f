/* Rust's standard library takes its random seeds from ProcessPrng, which Windows has and Wine 8 lacks.
   This stand-in exists only inside the Wine check. It is never shipped. */
#include <windows.h>
#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE data, SIZE_T length) {
    return RtlGenRandom(data, (ULONG)length);
}
