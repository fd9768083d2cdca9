// A plugin for the tests. It can misuse the core's device, and it shows mlirexpr a core of a release to come.

#define VS_USE_API_43
#include <VSVulkan4.h>
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

// Fills one buffer twice with no barrier between, which the validation layer must notice.
static void VS_CC hazard(const VSMap *in, VSMap *out, void *data, VSCore *core, const VSAPI *api) {
    const VSVULKANAPI *gpu = api->getVulkanAPI();
    char error[256];
    VSVulkanBufferInfo info;
    const VSVulkanFunctions *vulkan = gpu->getVulkanFunctions(core, error, sizeof error);
    VSGPUBuffer *buffer = gpu->createGPUBuffer(core, 16, VK_BUFFER_USAGE_TRANSFER_DST_BIT, 0, 0, &info, error, sizeof error);
    VSGPUExecPool *pool = gpu->createGPUExecPool(core, vqCompute, error, sizeof error);
    VSGPUExecContext *context = gpu->gpuExecAcquire(pool, error, sizeof error);
    for (int turn = 0; turn < 2; turn++)
        vulkan->vkCmdFillBuffer(gpu->gpuExecCommandBuffer(context), info.buffer, 0, 16, 0);
    gpu->gpuExecUsesBuffer(context, buffer);
    gpu->gpuExecSubmit(context, NULL, error, sizeof error);
    gpu->freeGPUExecPool(pool);
}

static const VSPLUGINAPI *real_plugin_api;
static const VSAPI *real_api;
static VSPublicFunction real_vk_expr;
static VSAPI future_api;

static void VS_CC future_core_info(VSCore *core, VSCoreInfo *info) {
    real_api->getCoreInfo(core, info);
    info->core = 999;
}

// Nobody can know this release's table, so even to ask for it is a mistake.
static const VSVULKANAPI *VS_CC future_vulkan_api(void) {
    abort();
}

static void VS_CC future_vk_expr(const VSMap *in, VSMap *out, void *data, VSCore *core, const VSAPI *api) {
    real_api = api;
    future_api = *api;
    future_api.getCoreInfo = future_core_info;
    future_api.getVulkanAPI = future_vulkan_api;
    real_vk_expr(in, out, data, core, &future_api);
}

static int VS_CC keep_configuration(const char *id, const char *space, const char *title, int version, int api_version,
                                    int flags, VSPlugin *plugin) {
    return 1;
}

static int VS_CC register_vk_expr(const char *name, const char *arguments, const char *returns, VSPublicFunction function,
                                  void *data, VSPlugin *plugin) {
    if (strcmp(name, "VkExpr") != 0)
        return 1;
    real_vk_expr = function;
    return real_plugin_api->registerFunction("FutureVkExpr", arguments, returns, future_vk_expr, data, plugin);
}

VS_EXTERNAL_API(void) VapourSynthPluginInit2(VSPlugin *plugin, const VSPLUGINAPI *api) {
    api->configPlugin("org.example.mocks", "mocks", "Mocks", 1, VAPOURSYNTH_API_VERSION, 0, plugin);
    api->registerFunction("Hazard", "", "", hazard, NULL, plugin);

    VSPLUGINAPI wrapped = {api->getAPIVersion, keep_configuration, register_vk_expr};
    real_plugin_api = api;
    ((VSInitPlugin)dlsym(dlopen(getenv("MLIREXPR_LIBRARY"), RTLD_NOW), "VapourSynthPluginInit2"))(plugin, &wrapped);
}
