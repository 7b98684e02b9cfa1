/*
 * The examples get their device here, which makes their pictures repeatable: the driver is Direct3D 8, and the clock
 * counts frames until it stops, unless IRRLICHT_OWN_CLOCK is set. It also reads JPEG and PNG, since Debian removes
 * Irrlicht's copies of those libraries.
 */
#include <irrlicht.h>

#define STB_IMAGE_IMPLEMENTATION
#include <stb/stb_image.h>

#include <vector>

using namespace irr;

namespace
{

struct Loader : video::IImageLoader {
    video::IVideoDriver *driver;

    bool isALoadableFileExtension(const io::path &name) const override
    {
        return core::hasFileExtension(name, "jpg", "png");
    }

    bool isALoadableFileFormat(io::IReadFile *) const override
    {
        return false;
    }

    video::IImage *loadImage(io::IReadFile *file) const override
    {
        std::vector<stbi_uc> bytes(file->getSize());
        int width, height;

        file->read(bytes.data(), bytes.size());
        stbi_uc *texels = stbi_load_from_memory(bytes.data(), bytes.size(), &width, &height, nullptr, 4);
        if (!texels)
            return nullptr;
        for (int i = 0; i < width * height; i++)
            std::swap(texels[4 * i], texels[4 * i + 2]);
        video::IImage *image =
            driver->createImageFromData(video::ECF_A8R8G8B8, core::dimension2du(width, height), texels);
        stbi_image_free(texels);
        return image;
    }
};

struct Clock : scene::ISceneNodeAnimator {
    static constexpr u32 STEP = 100, END = 2000; /* milliseconds */
    IrrlichtDevice *device;

    void animateNode(scene::ISceneNode *, u32 now) override
    {
        device->getTimer()->setTime(core::min_(now + STEP, END));
        if (scene::ICameraSceneNode *camera = device->getSceneManager()->getActiveCamera())
            camera->setInputReceiverEnabled(false);
    }

    ISceneNodeAnimator *createClone(scene::ISceneNode *, scene::ISceneManager *) override
    {
        return nullptr;
    }
};

} // namespace

extern "C" IrrlichtDevice *create_test_device_ex(const SIrrlichtCreationParameters &given)
{
    SIrrlichtCreationParameters parameters = given;
    Loader *loader = new Loader;
    Clock *clock = new Clock;

    parameters.DriverType = video::EDT_DIRECT3D8;
    clock->device = createDeviceEx(parameters);
    if (!clock->device)
        return nullptr;
    loader->driver = clock->device->getVideoDriver();
    loader->driver->addExternalImageLoader(loader);
    if (getenv("IRRLICHT_OWN_CLOCK"))
        return clock->device;
    clock->device->getTimer()->stop();
    clock->device->getTimer()->setTime(0);
    clock->device->getSceneManager()->getRootSceneNode()->addAnimator(clock);
    return clock->device;
}

extern "C" IrrlichtDevice *create_test_device(video::E_DRIVER_TYPE, const core::dimension2du &size, u32, bool,
                                              bool stencil, bool, IEventReceiver *receiver)
{
    SIrrlichtCreationParameters parameters;

    parameters.WindowSize = size;
    parameters.Stencilbuffer = stencil;
    parameters.EventReceiver = receiver;
    return create_test_device_ex(parameters);
}
