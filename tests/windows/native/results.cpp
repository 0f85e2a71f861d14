// The HRESULTs that VST3 uses on Windows.
#include <windows.h>

extern "C" {
__declspec(dllexport) HRESULT results[] = {E_NOINTERFACE, E_INVALIDARG,  E_NOTIMPL, E_FAIL,
                                           E_UNEXPECTED,  E_OUTOFMEMORY, S_FALSE,   S_OK};
}
