/*
 * The list of all swap chains, and Alt+Enter. As on Windows, a message hook sees the keys, and the window is not
 * subclassed.
 */
#include "dxgi/swap_chain/swap_chain.h"

static struct mutex lock;
static struct list chains = {&chains, &chains};

static struct swap_chain *find(bool (*matches)(struct swap_chain *chain, const void *argument), const void *argument)
{
    struct swap_chain *found = NULL;

    mutex_lock(&lock);
    list_for_each (chain, &chains, struct swap_chain, link) {
        if (!found && matches(chain, argument) && com_try_add_ref(&chain->com))
            found = chain;
    }
    mutex_unlock(&lock);
    return found;
}

static bool handles_alt_enter(struct swap_chain *chain, const void *window)
{
    struct dxgi_factory *factory = (struct dxgi_factory *)chain->com.parent;
    HWND root = GetAncestor((HWND)window, GA_ROOT);

    return chain->window == root &&
           !(dxgi_factory_window_flags(factory, root) & (DXGI_MWA_NO_WINDOW_CHANGES | DXGI_MWA_NO_ALT_ENTER));
}

static LRESULT CALLBACK on_message(int code, WPARAM removal, LPARAM argument)
{
    const MSG *message = (const MSG *)argument;

    if (code == HC_ACTION && (removal & PM_REMOVE) && message->message == WM_SYSKEYDOWN &&
        message->wParam == VK_RETURN && (HIWORD(message->lParam) & (KF_ALTDOWN | KF_REPEAT)) == KF_ALTDOWN) {
        struct swap_chain *chain = find(handles_alt_enter, message->hwnd);

        if (chain) {
            swap_chain_set_full_screen(chain, !swap_chain_is_full_screen(chain), NULL);
            com_release(chain);
        }
    }
    return CallNextHookEx(NULL, code, removal, argument);
}

/* The swap chains of one thread share a hook, or each key press would toggle several times. */
static HHOOK hook_of(DWORD thread)
{
    list_for_each (chain, &chains, struct swap_chain, link) {
        if (chain->window_thread == thread)
            return chain->hook;
    }
    return NULL;
}

void swap_chain_register(struct swap_chain *chain)
{
    DWORD process = 0;

    chain->window_thread = GetWindowThreadProcessId(chain->window, &process);
    mutex_lock(&lock);
    chain->hook = hook_of(chain->window_thread);
    if (!chain->hook && process == GetCurrentProcessId())
        chain->hook = SetWindowsHookExW(WH_GETMESSAGE, on_message, NULL, chain->window_thread);
    list_append(&chains, &chain->link);
    mutex_unlock(&lock);
}

void swap_chain_unregister(struct swap_chain *chain)
{
    mutex_lock(&lock);
    list_remove(&chain->link);
    if (chain->hook && !hook_of(chain->window_thread))
        UnhookWindowsHookEx(chain->hook);
    mutex_unlock(&lock);
}

static bool covers(struct swap_chain *chain, const void *monitor)
{
    return swap_chain_is_full_screen(chain) && monitor_equal(&chain->monitor, monitor);
}

struct swap_chain *swap_chain_covering(const struct monitor *monitor)
{
    return find(covers, monitor);
}

uint64_t swap_chain_count_occluded(const void *unused)
{
    uint64_t count = 0;

    mutex_lock(&lock);
    list_for_each (chain, &chains, struct swap_chain, link)
        count += swap_chain_is_minimised(chain) || swap_chain_is_occluded(chain);
    mutex_unlock(&lock);
    return count;
}
