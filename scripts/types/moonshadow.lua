---@meta moonshadow
-- Definitions for editors that use the Lua language server. tools/reference.lua writes this file.

---@alias ms.Vector ms.Vec3|number[]
---@alias ms.Color ms.Vec3|number[]|number
---@alias ms.Indirect ms.Vpl|ms.Probes
---@alias ms.Light ms.DirectionalLight|ms.SpotLight|ms.PointLight
---@alias ms.Shading ms.PhongShading|ms.GouraudShading|ms.WireframeShading|ms.HybridShading|ms.HatchingShading|ms.CustomShading
---@alias ms.Shadow ms.MapShadow|ms.ProjectiveShadow|ms.ViewDependentShadow|ms.CascadedShadow|ms.CustomShadow
---@alias ms.Transfer ms.Prt

---A light of any kind.
---@class ms.AnyLight: ms.DirectionalLight, ms.SpotLight, ms.PointLight

---One number, which is read back as three equal ones.
---@class (partial) ms.EqualVec3: ms.Vec3, number

---A table of fields.
---@class ms.Fields
---@field [string] "there is no such field"

---An object, a light or a camera.
---@class ms.Node: ms.Object, ms.AnyLight, ms.Camera

---A box along the axes.
---@class ms.Bounds
---@field min ms.Vec3 its lowest corner
---@field max ms.Vec3 its highest corner
---@field center ms.Vec3 its middle
---@field size ms.Vec3 its sides

---A view that was kept in the window.
---@class ms.View
---@field name string what `--view` and `ms.load_scene` know it by
---@field camera ms.Camera in the world of the scene that `ms.load_scene` gives
---@field time number in seconds

---How far an image is from a reference, over the scored pixels and the three colours. With no scored pixel every figure is NaN.
---@class ms.Comparison
---@field mae number mean absolute error, as a fraction
---@field rmse number root of the mean squared error
---@field relative number the sum of absolute errors over the sum of the reference; NaN if that is black
---@field edge number the sum of absolute errors over that of the reference's gradient; NaN if that is flat
---@field psnr number in dB, for a peak of 1
---@field ssim number structural similarity of luminance, in 7 x 7 windows
---@field flip number? with `flip = true`: the mean LDR-FLIP of the images as they are shown, from 0 to 1
---@field noise number? the reference's `noise`, if it is traced
---@field flip_map ms.Image? with `flip = true`: each pixel's FLIP error, and 0 where it is not scored
---@field map ms.Image the absolute error, and 0 where a pixel is not scored
---@field warnings string[] why the figures may mislead, or are NaN

---The times of whole frames.
---@class ms.Timing
---@field median_ms number in milliseconds
---@field mean_ms number in milliseconds
---@field min_ms number the fastest frame
---@field max_ms number the slowest frame
---@field frames integer how many were timed
---@field cached table<string, integer> by a pass's name, in how many of those frames it came from a cache

---What a renderer's last frame did.
---@class ms.Stats
---@field triangles integer submitted, over all passes
---@field light_triangles integer those drawn from a light or a VPL
---@field shadow_maps_drawn integer a map that was kept from an earlier frame does not count
---@field traced_pixels integer those that the "traced" filter left to rays, over all lights and samples
---@field passes { name: string, ms: number, triangles: integer }[] in the order in which they ran
---@field vpls { static: integer, moving: integer, occluded: integer, map_bytes: integer } counts of virtual point lights, and the memory of their shadow maps
---@field probes { count: integer, bytes: integer, rays: integer, caught_up: boolean } the probes in use, their memory, about how many rays the frame spent on them, and whether they show this scene
---@field transfer { vertices: integer, mesh_bytes: integer, coefficient_bytes: integer, light_bytes: integer, on_gpu: boolean } the vertices that `ms.prt` has baked; the memory of their meshes, coefficients and light; and whether the coefficients are on the GPU alone
---@field cached string[] the passes whose work, or some of it, was kept from an earlier frame
---@field choices string[] what techniques chose on their own, such as a plain or a warped map
---@field warnings string[] where a technique fell back, and why

---What one tile of a shadow map covers.
---@class ms.ShadowTile
---@field corners ms.Vec3[] of its volume, the near four first
---@field plane { normal: ms.Vec3, point: ms.Vec3 }? its shadow plane, if it has one

---What a custom shadow's `projection` is given.
---@class ms.ShadowView
---@field camera ms.ShadowCamera the view of this frame
---@field light ms.Light the light that casts the shadow
---@field bounds ms.Bounds of the visible objects

---A camera as a frame uses it, with all that was fitted filled in.
---@class ms.ShadowCamera
---@field position ms.Vec3 where the eye is
---@field target ms.Vec3 the point that it looks at
---@field forward ms.Vec3 of length 1
---@field right ms.Vec3 of length 1
---@field up ms.Vec3 of length 1
---@field fov number? vertical, in degrees; absent if it is orthographic
---@field height number? of an orthographic view
---@field aspect number width over height
---@field near number nearest distance drawn
---@field far number farthest distance drawn
---@field corners ms.Vec3[] of the view's volume, the near four first

---@class (exact) ms.SceneFields: ms.Fields
---@field camera? ms.Camera|ms.CameraFields the viewpoint (ms.camera {} by default)
---@field shading? ms.Shading the shading, which turns the light at each point into the picture's colour (ms.shading.phong {} by default)
---@field indirect? ms.Indirect the technique for light that has bounced off other surfaces; without one there is none
---@field environment? ms.Environment light from the sky
---@field transfer? ms.Transfer bakes the shadows that objects make in the sky's light
---@field tone_map? ms.ToneMap brings bright and dark light into a screen's range; without one, values above 1 show as white
---@field passes? ms.Pass|ms.Pass[] your own passes, in the order in which they run
---@field ambient? ms.Color a constant light on every surface, in the "color" output only; it is off by default if the scene has a sky or bounce light ({0.1, 0.1, 0.1} by default)
---@field background? ms.Color colour where there is no surface ({0.02, 0.025, 0.035} by default)
---@field update? (fun(scene: ms.Scene, time: number, dt: number)) is called before a frame whose time differs from the last one's; move things here
---@field draw? (fun(scene: ms.Scene, canvas: ms.Canvas)) paints over the picture, in the window only
---@field key? (fun(scene: ms.Scene, event: { name: string, down: boolean, repeated: boolean, shift: boolean, control: boolean, alt: boolean }): boolean?) is called for each key in the window; return true to keep the window from acting on it too
---@field mouse? (fun(scene: ms.Scene, event: { kind: string, name: string, down: boolean, x: number, y: number, amount: number, shift: boolean, control: boolean, alt: boolean }): boolean?) is called for each mouse event in the window; return true to keep it from moving the camera

---Objects, lights, a camera and the techniques that draw them.
---@class ms.Scene
---@field camera ms.Camera|ms.CameraTable the viewpoint (ms.camera {} by default)
---@field shading ms.Shading the shading, which turns the light at each point into the picture's colour (ms.shading.phong {} by default)
---@field indirect? ms.Indirect the technique for light that has bounced off other surfaces; without one there is none
---@field environment? ms.Environment light from the sky
---@field transfer? ms.Transfer bakes the shadows that objects make in the sky's light
---@field tone_map? ms.ToneMap brings bright and dark light into a screen's range; without one, values above 1 show as white
---@field passes ms.Pass|ms.Pass[] your own passes, in the order in which they run
---@field ambient ms.Vec3|number[]|ms.EqualVec3 a constant light on every surface, in the "color" output only; it is off by default if the scene has a sky or bounce light ({0.1, 0.1, 0.1} by default)
---@field background ms.Vec3|number[]|ms.EqualVec3 colour where there is no surface ({0.02, 0.025, 0.035} by default)
---@field update? (fun(scene: ms.Scene, time: number, dt: number)) is called before a frame whose time differs from the last one's; move things here
---@field draw? (fun(scene: ms.Scene, canvas: ms.Canvas)) paints over the picture, in the window only
---@field key? (fun(scene: ms.Scene, event: { name: string, down: boolean, repeated: boolean, shift: boolean, control: boolean, alt: boolean }): boolean?) is called for each key in the window; return true to keep the window from acting on it too
---@field mouse? (fun(scene: ms.Scene, event: { kind: string, name: string, down: boolean, x: number, y: number, amount: number, shift: boolean, control: boolean, alt: boolean }): boolean?) is called for each mouse event in the window; return true to keep it from moving the camera
---@field objects ms.Object[] a copy of the list of its objects
---@field lights ms.Light[] a copy of the list of its lights
local Scene = {}

---adds a light, or an object made from a table, and returns it
---@param thing ms.ObjectFields|ms.Object
---@return ms.Object
function Scene:add(thing) end

---adds a light, or an object made from a table, and returns it
---@param thing userdata
---@return ms.AnyLight
function Scene:add(thing) end

---removes an object or light, with its children; adding it again brings them back
---@param thing ms.Object|ms.Light
function Scene:remove(thing) end

---adds a model file's nodes and lights under one new object, and returns that
---@param path string
---@param fields? ms.ObjectFields|ms.SceneImportFields
---@return ms.Object
function Scene:import(path, fields) end

---@class (exact) ms.CameraFields: ms.Fields
---@field position? ms.Vector where the eye is ({0, 4, 9} by default)
---@field target? ms.Vector the point that it looks at ({0, 0, 0} by default)
---@field up? ms.Vector the way that is up in the picture ({0, 1, 0} by default)
---@field fov? number vertical field of view, in degrees (0.01 to 179; 50 by default)
---@field height? number height of the view in world units; makes it orthographic (above 0)
---@field near? number nearest distance drawn; fitted to the scene when absent (above 0)
---@field far? number farthest distance drawn; fitted to the scene when absent (above 0)
---@field name? string the name by which `object:find` finds it
---@field parent? ms.Object the object that it is attached to; its points and directions are then in that object's coordinates

---A viewpoint. With neither `position` nor `target` it frames the whole scene.
---@class ms.Camera
---@field position ms.Vec3|number[] where the eye is ({0, 4, 9} by default)
---@field target ms.Vec3|number[] the point that it looks at ({0, 0, 0} by default)
---@field up ms.Vec3|number[] the way that is up in the picture ({0, 1, 0} by default)
---@field fov number vertical field of view, in degrees (0.01 to 179; 50 by default)
---@field height? number height of the view in world units; makes it orthographic (above 0)
---@field near? number nearest distance drawn; fitted to the scene when absent (above 0)
---@field far? number farthest distance drawn; fitted to the scene when absent (above 0)
---@field name? string the name by which `object:find` finds it
---@field parent? ms.Object the object that it is attached to; its points and directions are then in that object's coordinates

---@class (exact) ms.ObjectFields: ms.Fields
---@field mesh? ms.Mesh its shape
---@field material? ms.Material|ms.MaterialFields how it looks (ms.material {} by default)
---@field position? ms.Vector where its origin is, in its parent's coordinates ({0, 0, 0} by default)
---@field rotation? ms.Vector degrees about the fixed axes x, then y, then z ({0, 0, 0} by default)
---@field scale? ms.Vector|number stretch along its own axes ({1, 1, 1} by default)
---@field parent? ms.Object the object that it is attached to, and moves with
---@field moving? boolean says that it and its children will move, so that the maps and bakes of everything else can be kept from frame to frame (false by default)
---@field visible? boolean false hides it, its children and their shadows (true by default)
---@field casts_shadow? boolean whether it blocks light (true by default)
---@field receives_shadow? boolean whether the lights' shadows fall on it (true by default)
---@field baked? boolean false leaves it out of `ms.prt`'s bake, so that it gets the sky's light without shadows; it still shadows other objects (true by default)
---@field name? string the name by which `object:find` finds it

---A mesh placed in a scene, as `scene:add` makes it. Without a mesh it only carries its children.
---@class ms.Object
---@field mesh? ms.Mesh its shape
---@field material ms.Material|ms.MaterialTable how it looks (ms.material {} by default)
---@field position ms.Vec3|number[] where its origin is, in its parent's coordinates ({0, 0, 0} by default)
---@field rotation ms.Vec3|number[] degrees about the fixed axes x, then y, then z ({0, 0, 0} by default)
---@field scale ms.Vec3|number[]|ms.EqualVec3 stretch along its own axes ({1, 1, 1} by default)
---@field parent? ms.Object the object that it is attached to, and moves with
---@field moving boolean says that it and its children will move, so that the maps and bakes of everything else can be kept from frame to frame (false by default)
---@field visible boolean false hides it, its children and their shadows (true by default)
---@field casts_shadow boolean whether it blocks light (true by default)
---@field receives_shadow boolean whether the lights' shadows fall on it (true by default)
---@field baked boolean false leaves it out of `ms.prt`'s bake, so that it gets the sky's light without shadows; it still shadows other objects (true by default)
---@field name? string the name by which `object:find` finds it
---@field bounds ms.Bounds the exact box, in the world, of it and its descendants as they are posed
---@field cameras ms.Camera[] the cameras of an imported model, in the file's order
---@field lights ms.Light[] the lights of an imported model, in the file's order
---@field clips { name: string, duration: number }[] the animation clips of an imported model, in the file's order
local Object = {}

---its first descendant of this name, or nil; a light or camera comes before an object
---@param name string
---@return ms.Node
function Object:find(name) end

---sets an imported model's nodes, skins and morph targets as a clip has them at a time in seconds
---@param clip string|integer
---@param time number
function Object:pose(clip, time) end

---@class (exact) ms.MaterialFields: ms.Fields
---@field color? ms.Color the base colour; it multiplies the texture, and its default is white if there is one ({0.8, 0.8, 0.8} by default)
---@field texture? ms.Image|string|false an image of its colour and alpha; false removes the texture that the model's file gave it
---@field specular? ms.Color colour of Phong's highlight ({0, 0, 0} by default)
---@field shininess? number exponent of Phong's highlight (0 to 100000; 32 by default)
---@field alpha_cutoff? number the surface is cut away wherever its alpha is below this (0 to 1; 0.5 by default)
---@field emission? ms.Color the radiance that it gives off; this lights other things under `ms.probes`, and in `ms.vpl` or a trace with `bounces` ({0, 0, 0} by default)
---@field roughness? number 0 is a mirror and 1 is matte. Giving this or `metallic` selects glTF's BRDF in place of Phong's (0 to 1; 0.5 by default)
---@field metallic? number 1 is a metal, which reflects in its base colour and has no matte part (0 to 1; 0 by default)
---@field normal_map? ms.Image|string|false normals in tangent space, with green toward the image's top
---@field emission_map? ms.Image|string|false an image that multiplies `emission`, whose default then becomes white
---@field roughness_map? ms.Image|string|false an image whose green multiplies `roughness` and whose blue multiplies `metallic`; both defaults then become 1

---How an object looks. The fields that are given override those of the mesh's file.
---@class ms.Material
---@field color ms.Vec3|number[]|ms.EqualVec3 the base colour; it multiplies the texture, and its default is white if there is one ({0.8, 0.8, 0.8} by default)
---@field texture? ms.Image|string|false an image of its colour and alpha; false removes the texture that the model's file gave it
---@field specular ms.Vec3|number[]|ms.EqualVec3 colour of Phong's highlight ({0, 0, 0} by default)
---@field shininess number exponent of Phong's highlight (0 to 100000; 32 by default)
---@field alpha_cutoff number the surface is cut away wherever its alpha is below this (0 to 1; 0.5 by default)
---@field emission ms.Vec3|number[]|ms.EqualVec3 the radiance that it gives off; this lights other things under `ms.probes`, and in `ms.vpl` or a trace with `bounces` ({0, 0, 0} by default)
---@field roughness number 0 is a mirror and 1 is matte. Giving this or `metallic` selects glTF's BRDF in place of Phong's (0 to 1; 0.5 by default)
---@field metallic number 1 is a metal, which reflects in its base colour and has no matte part (0 to 1; 0 by default)
---@field normal_map? ms.Image|string|false normals in tangent space, with green toward the image's top
---@field emission_map? ms.Image|string|false an image that multiplies `emission`, whose default then becomes white
---@field roughness_map? ms.Image|string|false an image whose green multiplies `roughness` and whose blue multiplies `metallic`; both defaults then become 1

---@class (exact) ms.DirectionalLightFields: ms.Fields
---@field direction? ms.Vector the way the light travels ({-1, -2, -1} by default)
---@field angular_radius? number half the angle of its disc, in degrees; the "pcss" and "traced" filters soften shadows by it (0 to 45; 0 by default)
---@field intensity? number irradiance on a surface that faces it (0 or more; pi by default)
---@field color? ms.Color multiplies the intensity ({1, 1, 1} by default)
---@field shadow? ms.Shadow|false its shadow technique; false casts no shadow (ms.shadow.map {} by default)
---@field name? string the name by which `object:find` finds it
---@field parent? ms.Object the object that it is attached to; its points and directions are then in that object's coordinates

---A sun.
---@class ms.DirectionalLight: userdata
---@field direction ms.Vec3|number[] the way the light travels ({-1, -2, -1} by default)
---@field angular_radius number half the angle of its disc, in degrees; the "pcss" and "traced" filters soften shadows by it (0 to 45; 0 by default)
---@field intensity number irradiance on a surface that faces it (0 or more; pi by default)
---@field color ms.Vec3|number[]|ms.EqualVec3 multiplies the intensity ({1, 1, 1} by default)
---@field shadow ms.Shadow|false its shadow technique; false casts no shadow (ms.shadow.map {} by default)
---@field name? string the name by which `object:find` finds it
---@field parent? ms.Object the object that it is attached to; its points and directions are then in that object's coordinates

---@class (exact) ms.SpotLightFields: ms.Fields
---@field position? ms.Vector where it is ({0, 5, 0} by default)
---@field radius? number the radius of the bulb; the "pcss" and "traced" filters soften shadows by it (0 or more; 0 by default)
---@field intensity? number radiant intensity: irradiance is this * cos / distance^2 (0 to 1e24; 80 by default)
---@field target? ms.Vector the point that it is aimed at ({0, 0, 0} by default)
---@field angle? number half-angle of the cone, in degrees (0.5 to 89; 30 by default)
---@field softness? number the fraction of the angle over which it fades out; 0 gives a hard edge (0 to 1; 0 by default)
---@field color? ms.Color multiplies the intensity ({1, 1, 1} by default)
---@field shadow? ms.Shadow|false its shadow technique; false casts no shadow (ms.shadow.map {} by default)
---@field name? string the name by which `object:find` finds it
---@field parent? ms.Object the object that it is attached to; its points and directions are then in that object's coordinates

---A cone of light.
---@class ms.SpotLight: userdata
---@field position ms.Vec3|number[] where it is ({0, 5, 0} by default)
---@field radius number the radius of the bulb; the "pcss" and "traced" filters soften shadows by it (0 or more; 0 by default)
---@field intensity number radiant intensity: irradiance is this * cos / distance^2 (0 to 1e24; 80 by default)
---@field target ms.Vec3|number[] the point that it is aimed at ({0, 0, 0} by default)
---@field angle number half-angle of the cone, in degrees (0.5 to 89; 30 by default)
---@field softness number the fraction of the angle over which it fades out; 0 gives a hard edge (0 to 1; 0 by default)
---@field color ms.Vec3|number[]|ms.EqualVec3 multiplies the intensity ({1, 1, 1} by default)
---@field shadow ms.Shadow|false its shadow technique; false casts no shadow (ms.shadow.map {} by default)
---@field name? string the name by which `object:find` finds it
---@field parent? ms.Object the object that it is attached to; its points and directions are then in that object's coordinates

---@class (exact) ms.PointLightFields: ms.Fields
---@field position? ms.Vector where it is ({0, 5, 0} by default)
---@field radius? number the radius of the bulb; the "pcss" and "traced" filters soften shadows by it (0 or more; 0 by default)
---@field intensity? number radiant intensity: irradiance is this * cos / distance^2 (0 to 1e24; 80 by default)
---@field color? ms.Color multiplies the intensity ({1, 1, 1} by default)
---@field shadow? ms.Shadow|false its shadow technique; false casts no shadow (ms.shadow.map {} by default)
---@field name? string the name by which `object:find` finds it
---@field parent? ms.Object the object that it is attached to; its points and directions are then in that object's coordinates

---A bulb that shines every way.
---@class ms.PointLight: userdata
---@field position ms.Vec3|number[] where it is ({0, 5, 0} by default)
---@field radius number the radius of the bulb; the "pcss" and "traced" filters soften shadows by it (0 or more; 0 by default)
---@field intensity number radiant intensity: irradiance is this * cos / distance^2 (0 to 1e24; 80 by default)
---@field color ms.Vec3|number[]|ms.EqualVec3 multiplies the intensity ({1, 1, 1} by default)
---@field shadow ms.Shadow|false its shadow technique; false casts no shadow (ms.shadow.map {} by default)
---@field name? string the name by which `object:find` finds it
---@field parent? ms.Object the object that it is attached to; its points and directions are then in that object's coordinates

---@class (exact) ms.ParamFields: ms.Fields
---@field min? number the least value
---@field max? number the greatest value
---@field step? number how far the panel's slider moves at a time (above 0)
---@field choices? any[] the only values allowed
---@field help? string what it does, for the panel
---@field group? string the heading under which the panel puts its row
---@field hidden? boolean leaves its row off the panel, for when it does not apply (false by default)
---@field note? string a sentence or two, shown under its row

---@class (exact) ms.LoadSceneFields: ms.Fields
---@field seed? number a whole number from which `math.random` starts in the scene; when absent, the one that the caller started from, which is 0 unless it was given one
---@field view? string the name of a kept view, whose camera and time the scene takes

---@class (exact) ms.SceneImportFields: ms.Fields
---@field smooth? number where the file has no normals, edges that bend by fewer degrees are smooth (0 to 180; 60 by default)
---@field textures? boolean false loads the model without its textures (true by default)
---@field lights? boolean false leaves the file's lights out (true by default)

---@class (exact) ms.MeshPlaneFields: ms.Fields
---@field size? number its side (above 0; 10 by default)
---@field segments? integer the number of quads along each side (1 to 3000; 1 by default)

---@class (exact) ms.MeshBoxFields: ms.Fields
---@field size? ms.Vector|number its sides ({1, 1, 1} by default)
---@field segments? integer the number of quads along each edge (1 to 3000; 1 by default)

---@class (exact) ms.MeshSphereFields: ms.Fields
---@field radius? number its radius (above 0; 1 by default)
---@field segments? integer quads around the equator (3 to 3000; 32 by default)

---@class (exact) ms.MeshCylinderFields: ms.Fields
---@field radius? number its radius (above 0; 0.5 by default)
---@field height? number its length (above 0; 1 by default)
---@field segments? integer quads around it (3 to 3000; 32 by default)

---@class (exact) ms.MeshTorusFields: ms.Fields
---@field radius? number the distance from its centre to the middle of its tube (above 0; 1 by default)
---@field thickness? number diameter of its tube (above 0; 0.5 by default)
---@field segments? integer quads around it (3 to 3000; 48 by default)

---@class (exact) ms.MeshLatheFields: ms.Fields
---@field profile number[][] a list of {radius, height}, from the bottom up
---@field segments? integer quads around it (3 to 3000; 48 by default)
---@field smooth? number edges that bend by fewer degrees than this are shaded smoothly; 0 shades every face flat (0 to 180; 60 by default)

---@class (exact) ms.MeshParametricFields: ms.Fields
---@field position (fun(u: number, v: number): ms.Vector) the point at u and v, each from 0 to 1
---@field columns? integer quads along u (1 to 3000; 32 by default)
---@field rows? integer quads along v (1 to 3000; 32 by default)
---@field smooth? number edges that bend by fewer degrees than this are shaded smoothly; 0 shades every face flat (0 to 180; 60 by default)

---@class (exact) ms.MeshNewFields: ms.Fields
---@field positions ms.Vector[] a list of {x, y, z}
---@field indices? integer[][]|integer[] a list of triples, from 1; when absent, each three positions are a triangle
---@field normals? ms.Vector[] one for each position
---@field uvs? number[][] a {u, v} for each position; v = 0 is the bottom of a texture
---@field colors? ms.Vector[] a colour for each position, from 0 to 1
---@field smooth? number edges that bend by fewer degrees than this are shaded smoothly; 0 shades every face flat (0 to 180; 60 by default)

---@class (exact) ms.MeshLoadFields: ms.Fields
---@field smooth? number where the file has no normals, edges that bend by fewer degrees are smooth (0 to 180; 60 by default)
---@field textures? boolean false loads the model without its textures (true by default)

---@class (exact) ms.ImageLoadFields: ms.Fields
---@field srgb? boolean converts an 8- or 16-bit file from sRGB to linear values, and reads a PNG that Moonshadow saved as it was saved; false gives the stored numbers as 0 to 1 (true by default)

---@class (exact) ms.ImageNewFields: ms.Fields
---@field width? integer in pixels (1 to 16384; 256 by default)
---@field height? integer in pixels (1 to 16384; 256 by default)
---@field color? ms.Color the colour of every pixel, unless `pixel` is given ({0, 0, 0} by default)
---@field pixel? (fun(x: integer, y: integer): number, number?, number?, number?) a function that gives each pixel's colour: one number for grey, or linear r, g, b and perhaps alpha

---@class (exact) ms.CompareFields: ms.Fields
---@field flip? boolean also gives `flip` and `flip_map` (false by default)
---@field mask? ms.Image|string an image of the same size, whose black pixels are not scored

---@class (exact) ms.RendererFields: ms.Fields
---@field width? integer in pixels (1 to 16384; 1280 by default)
---@field height? integer in pixels (1 to 16384; 720 by default)
---@field antialias? integer smooths edges with this many by this many samples in each pixel; 1 samples its centre only (1 to 16; 1 by default)

---Draws and traces scenes. It keeps its caches from call to call.
---@class ms.Renderer
---@field width integer in pixels (1 to 16384; 1280 by default)
---@field height integer in pixels (1 to 16384; 720 by default)
---@field antialias integer smooths edges with this many by this many samples in each pixel; 1 samples its centre only (1 to 16; 1 by default)
---@field stats ms.Stats what the last frame drew, how long each pass took, what was reused, and its warnings
local Renderer = {}

---draws a frame in real time, with the scene's techniques
---@param scene ms.Scene
---@param fields? ms.RendererRenderFields
---@return ms.Image
function Renderer:render(scene, fields) end

---ray-traces the same frame, as a reference; with `bounces = "all"` it is the true light of the scene
---@param scene ms.Scene
---@param fields? ms.RendererTraceFields
---@return ms.Image
function Renderer:trace(scene, fields) end

---times whole frames of the scene as its time advances by 1/60 s; the result's `cached` names the work that was reused, and so cost nothing
---@param scene ms.Scene
---@param fields? ms.RendererBenchmarkFields
---@return ms.Timing
function Renderer:benchmark(scene, fields) end

---the volume that each tile of a light's shadow map covered in the last frame
---@param light? ms.Light|integer
---@return ms.ShadowTile[]
function Renderer:shadow_tiles(light) end

---a light's map in the last frame, the first light's by default: near is dark, empty is white
---@param light? ms.Light|integer
---@return ms.Image
function Renderer:shadow_map(light) end

---the mean change from one frame to the next, at points of surfaces that both show, which the truth does not have
---@param scene ms.Scene
---@param fields? ms.RendererFlickerFields
---@return number
function Renderer:flicker(scene, fields) end

---the VPLs of the last frame; `lit` is the share of its flux that moving objects have left to each
---@return { position: ms.Vec3, normal: ms.Vec3, flux: ms.Vec3, radius: number, lit: number, state: "static"|"occluded"|"moving" }[]
function Renderer:vpls() end

---a picture of the last frame's VPLs: their patches as the lights see them, their shadow maps, or the frame with a dot for each
---@param which "quadtree"|"maps"|"scene"
---@return ms.Image
function Renderer:vpl_picture(which) end

---@class (exact) ms.RendererRenderFields: ms.Fields
---@field time? number the scene's time in seconds; by default it is the last time used, which starts at 0
---@field output? "color"|"shadow"|"direct"|"indirect"|"environment"|"normal"|"depth"|"albedo"|"texels"|string what the image holds ("color" by default)
---@field bounces? integer|"all" has no effect here, so that one table can serve both calls. In `trace` it traces the physics of the scene, with this many bounces; when absent, only what the scene's techniques attempt (0 to 1000)
---@field noise? number has no effect here, so that one table can serve both calls. In `trace` it traces until the image's `noise` is below this (above 0, up to 1)
---@field samples? integer has no effect here, so that one table can serve both calls. In `trace` it sets the paths a pixel, rounded up to a multiple of 4; with `noise`, the most to trace (1 to 1000000; 64 by default)
---@field seed? integer has no effect here, so that one table can serve both calls. In `trace` it chooses the random numbers (0 by default)
---@field cache? boolean has no effect here, so that one table can serve both calls. In `trace` it lets the cache of traces on disk be read and written (true by default)

---@class (exact) ms.RendererTraceFields: ms.Fields
---@field time? number the scene's time in seconds; by default it is the last time used, which starts at 0
---@field output? "color"|"shadow"|"direct"|"indirect"|"environment"|"normal"|"depth"|"albedo" what the image holds ("color" by default)
---@field bounces? integer|"all" traces the physics of the scene, with this many bounces; when absent, only what the scene's techniques attempt (0 to 1000)
---@field noise? number traces until the image's `noise` is below this (above 0, up to 1)
---@field samples? integer sets the paths a pixel, rounded up to a multiple of 4; with `noise`, the most to trace (1 to 1000000; 64 by default)
---@field seed? integer chooses the random numbers (0 by default)
---@field cache? boolean lets the cache of traces on disk be read and written (true by default)

---@class (exact) ms.RendererBenchmarkFields: ms.Fields
---@field frames? integer how many to time, after one that is not timed (1 to 100000; 60 by default)
---@field time? number when to start; the scene's last time when absent

---@class (exact) ms.ExperimentFields: ms.Fields
---@field name? string the title of its report and the name of its folder; by default, the script's name
---@field description? string a paragraph for the top of the report
---@field sweep? table<string, any[]> a list of values for each name
---@field run (fun(case: table<string, any>): table?) a function that takes a case, and returns numbers, strings and images by name
---@field plots? ms.ExperimentPlotFields[] a list of plots for the report
---@field time_limit? number|false seconds after which a case is stopped (above 0; 3600 by default)

---Runs a function for each combination of values. Return it from a script for `moonshadow batch`.
---@class ms.Experiment
---@field name? string the title of its report and the name of its folder; by default, the script's name
---@field description? string a paragraph for the top of the report
---@field sweep table<string, any[]> a list of values for each name
---@field run (fun(case: table<string, any>): table?) a function that takes a case, and returns numbers, strings and images by name
---@field plots ms.ExperimentPlotFields[] a list of plots for the report
---@field time_limit number|false seconds after which a case is stopped (above 0; 3600 by default)

---@class (exact) ms.ExperimentPlotFields: ms.Fields
---@field x string the value along this axis: a name in `sweep`, or one that `run` returns
---@field x_label? string the axis's label, in place of that name
---@field x_scale? "auto"|"linear"|"log" "auto" is logarithmic for values that grow by a factor or span two decades ("auto" by default)
---@field y string the value along this axis: a name in `sweep`, or one that `run` returns
---@field y_label? string the axis's label, in place of that name
---@field y_scale? "auto"|"linear"|"log" "auto" is logarithmic for values that grow by a factor or span two decades ("auto" by default)
---@field by? string draws a line of its own colour for each value of this name
---@field where? table<string, any> shows only the cases with these swept values
---@field title? string the text above the plot

---@class (exact) ms.FigureFields: ms.Fields
---@field rows? ms.FigureRowFields[] a list with a row for each scene or view
---@field columns? string|string[] a label above each column; the reference's is "Reference" unless you give one
---@field errors? "absolute"|"flip"|"none" which error map is shown under each image that has a reference or a comparison ("absolute" by default)
---@field scale? number|"auto" the error at the top of the colour bar, which all maps share; "auto" is a round number that covers 99% of the wrong pixels of every map (above 0; "auto" by default)
---@field legend? string a title for the colour bar, in place of the error's name
---@field scores? string|string[] the measures of `ms.compare` to print under each image; by default "mae", or "flip" with FLIP maps; {} prints none
---@field caption? string a paragraph under the figure
---@field width? number in points, 72 to the inch; 504 spans both columns of a page, and 240 spans one (72 to 7200; 504 by default)
---@field font? string the name of an installed font; DejaVu Sans by default
---@field font_size? number in points (3 to 72; 7 by default)
---@field dpi? number|"auto" pixels to the inch of a PNG; "auto" keeps every pixel of the first image (18 to 2400; "auto" by default)

---A grid of images with labels, insets, error maps and scores, as a paper prints it.
---@class ms.Figure
---@field rows ms.FigureRowFields[] a list with a row for each scene or view
---@field columns? string|string[] a label above each column; the reference's is "Reference" unless you give one
---@field errors "absolute"|"flip"|"none" which error map is shown under each image that has a reference or a comparison ("absolute" by default)
---@field scale number|"auto" the error at the top of the colour bar, which all maps share; "auto" is a round number that covers 99% of the wrong pixels of every map (above 0; "auto" by default)
---@field legend? string a title for the colour bar, in place of the error's name
---@field scores? string|string[] the measures of `ms.compare` to print under each image; by default "mae", or "flip" with FLIP maps; {} prints none
---@field caption? string a paragraph under the figure
---@field width number in points, 72 to the inch; 504 spans both columns of a page, and 240 spans one (72 to 7200; 504 by default)
---@field font? string the name of an installed font; DejaVu Sans by default
---@field font_size number in points (3 to 72; 7 by default)
---@field dpi number|"auto" pixels to the inch of a PNG; "auto" keeps every pixel of the first image (18 to 2400; "auto" by default)
local Figure = {}

---writes a .pdf, .svg or .png file, or its scores and notes as a LaTeX table in a .tex file
---@param path string
function Figure:save(path) end

---the figure as its PNG shows it, which an experiment's case can return
---@return ms.Image
function Figure:image() end

---@class (exact) ms.FigureRowFields: ms.Fields
---@field images? (ms.Image|string|false)[] an image or a path for each column; false leaves a gap
---@field reference? ms.Image|string the truth, which is shown in the last column and against which the images are scored
---@field comparisons? (ms.Comparison|false)[] results of `ms.compare` to use for the maps and scores, one for each image, as when you show the picture but score its shadow; false leaves an image unscored
---@field label? string a title above the row
---@field notes? string|string[] a text under each column, such as its frame time
---@field insets? ms.FigureInsetFields[] up to six parts of the images to show enlarged; {} alone finds the largest error

---@class (exact) ms.FigureInsetFields: ms.Fields
---@field x? number of its left edge; without `x` and `y`, it goes where the errors are largest (0 to 16384)
---@field y? number of its top edge (0 to 16384)
---@field width? number by default, what is enlarged four times (1 to 16384)
---@field height? number by default, three quarters of its width (1 to 16384)
---@field label? string a letter or word in its corner

---@class (exact) ms.RendererFlickerFields: ms.Fields
---@field output? "color"|"shadow"|"direct"|"indirect"|"environment" whose changes are measured ("color" by default)
---@field frames? integer how many to draw, 1/60 s apart (2 to 100000; 8 by default)
---@field time? number of the first; the scene's last time when absent

---@class (exact) ms.FilterFields: ms.Fields
---@field glsl string a file that defines `vec4 store(float depth)` and `float visibility(sampler2D map, vec2 uv, float depth)`
---@field blur? number blurs what `store` returns, over a square that reaches this many texels each way (0 to 64; 0 by default)
---@field uniforms? table<string, number|boolean|number[]|ms.Vec3|ms.Image> values for its uniforms, by name

---A shadow filter of your own, for any shadow's `filter`.
---@class ms.Filter
---@field glsl string a file that defines `vec4 store(float depth)` and `float visibility(sampler2D map, vec2 uv, float depth)`
---@field blur number blurs what `store` returns, over a square that reaches this many texels each way (0 to 64; 0 by default)
---@field uniforms table<string, number|boolean|number[]|ms.Vec3|ms.Image> values for its uniforms, by name

---@class (exact) ms.TamFields: ms.Fields
---@field preset? "pen"|"pencil" the defaults of `length`, `width`, `wobble` and `grain` ("pen" by default)
---@field tones? integer steps between paper and ink (1 to 12; 6 by default)
---@field size? integer side of the finest level, a power of two (32 to 2048; 256 by default)
---@field seed? integer chooses the strokes (1 by default)
---@field length? number of a stroke, as a part of the side (0.02 to 1; 0.3 by default)
---@field width? number of a stroke in the middle tones, in texels; rows are three widths apart (0.75 to 16; 1.5 by default)
---@field angle? number of the first strokes, in degrees anticlockwise; with your own images, the angle that they have (-360 to 360; 0 by default)
---@field wobble? number how far strokes stray, in rows (0 to 4; 0.5 by default)
---@field grain? number how much of a stroke the paper's tooth takes away (0 to 1; 0 by default)
---@field images? ms.Image|string|(ms.Image|string)[] your own tones, lightest first, in place of drawn ones
---@field sheet? ms.Image|string a file from `tam:save`, in place of drawn tones

---A tonal art map: tiles of strokes from light to dark, for `ms.shading.hatching`.
---@class ms.Tam
---@field preset "pen"|"pencil" the defaults of `length`, `width`, `wobble` and `grain` ("pen" by default)
---@field tones integer steps between paper and ink (1 to 12; 6 by default)
---@field size integer side of the finest level, a power of two (32 to 2048; 256 by default)
---@field seed integer chooses the strokes (1 by default)
---@field length number of a stroke, as a part of the side (0.02 to 1; 0.3 by default)
---@field width number of a stroke in the middle tones, in texels; rows are three widths apart (0.75 to 16; 1.5 by default)
---@field angle number of the first strokes, in degrees anticlockwise; with your own images, the angle that they have (-360 to 360; 0 by default)
---@field wobble number how far strokes stray, in rows (0 to 4; 0.5 by default)
---@field grain number how much of a stroke the paper's tooth takes away (0 to 1; 0 by default)
---@field images? ms.Image|string|(ms.Image|string)[] your own tones, lightest first, in place of drawn ones
---@field sheet? ms.Image|string a file from `tam:save`, in place of drawn tones
---@field levels integer how many it has, down to one texel
local Tam = {}

---one tile: tone 1 is the lightest and level 0 the finest; paper is 1 and ink 0
---@param tone integer
---@param level? integer
---@return ms.Image
function Tam:image(tone, level) end

---writes all tones and levels as one picture, which `sheet` reads back
---@param path string
function Tam:save(path) end

---@class (exact) ms.EnvironmentFields: ms.Fields
---@field radiance? (fun(direction: ms.Vec3): number[]|ms.Vec3|number) a function that returns the colour of the sky in a direction, which is a unit vector
---@field file? ms.Image|string an image of the whole sky; an equirectangular one has -Z in its middle, +X to the right and +Y at the top
---@field layout? "auto"|"equirectangular"|"angular"|"mirror_ball"|"horizontal_cross"|"vertical_cross"|"horizontal_strip"|"vertical_strip" how the sky is laid out in `file`; "auto" guesses from the image's shape, and warns if it is unsure ("auto" by default)
---@field color? ms.Color the colour of a uniform sky, or a tint that multiplies the image or function; it defaults to black if only `lights` is given ({1, 1, 1} by default)
---@field intensity? number multiplies the sky's brightness; it does not affect `lights` (0 or more; 1 by default)
---@field rotation? ms.Vector rotates the sky by these degrees about the fixed axes x, then y, then z; it does not affect `lights` ({0, 0, 0} by default)
---@field lights? ms.Light|ms.Light[] directional lights to treat as part of the sky, so that they get the transfer's soft shadows and need no shadow map; do not add them to the scene as well
---@field background? boolean whether the sky is drawn behind the scene; by default it is, unless `scene.background` is set (true by default)
---@field smoothing? number|"auto" how much the sky's bright spots are blurred to avoid ringing (false dark and bright bands); band l is multiplied by exp(-smoothing l (l + 1)) (0 to 1; "auto" by default)
---@field resolution? integer the width, in pixels, of the image that is made from `radiance` (4 to 4096; 256 by default)
---@field animated? boolean true makes that image again in every frame; otherwise it is made again only when a check of 64 directions finds a change (false by default)

---Lights the scene from the sky, which is an image, a function or one colour. Nothing blocks this light unless `scene.transfer` or `ms.probes` is used.
---@class ms.Environment
---@field radiance? (fun(direction: ms.Vec3): number[]|ms.Vec3|number) a function that returns the colour of the sky in a direction, which is a unit vector
---@field file? ms.Image|string an image of the whole sky; an equirectangular one has -Z in its middle, +X to the right and +Y at the top
---@field layout "auto"|"equirectangular"|"angular"|"mirror_ball"|"horizontal_cross"|"vertical_cross"|"horizontal_strip"|"vertical_strip" how the sky is laid out in `file`; "auto" guesses from the image's shape, and warns if it is unsure ("auto" by default)
---@field color ms.Vec3|number[]|ms.EqualVec3 the colour of a uniform sky, or a tint that multiplies the image or function; it defaults to black if only `lights` is given ({1, 1, 1} by default)
---@field intensity number multiplies the sky's brightness; it does not affect `lights` (0 or more; 1 by default)
---@field rotation ms.Vec3|number[] rotates the sky by these degrees about the fixed axes x, then y, then z; it does not affect `lights` ({0, 0, 0} by default)
---@field lights? ms.Light|ms.Light[] directional lights to treat as part of the sky, so that they get the transfer's soft shadows and need no shadow map; do not add them to the scene as well
---@field background boolean whether the sky is drawn behind the scene; by default it is, unless `scene.background` is set (true by default)
---@field smoothing number|"auto" how much the sky's bright spots are blurred to avoid ringing (false dark and bright bands); band l is multiplied by exp(-smoothing l (l + 1)) (0 to 1; "auto" by default)
---@field resolution integer the width, in pixels, of the image that is made from `radiance` (4 to 4096; 256 by default)
---@field animated boolean true makes that image again in every frame; otherwise it is made again only when a check of 64 directions finds a change (false by default)

---@class (exact) ms.PrtFields: ms.Fields
---@field bands? integer the number of bands of spherical harmonics; more bands follow a detailed sky better, and each vertex stores the square of this number of coefficients (1 to 8; 4 by default)
---@field samples? integer the number of directions, over the whole sphere, in which the bake looks for the sky; more give less noise and take longer (1 to 1000000; 10000 by default)
---@field bounces? integer|"all" how many times the sky's light bounces between surfaces, picking up their colours; use "all" indoors (0 to 1000; 0 by default)
---@field shadowed? boolean false bakes no shadows, so a vertex's light depends only on its normal (true by default)
---@field method? "rays"|"hemicube" how the bake finds what a vertex sees: "rays" traces rays on the CPU, and "hemicube" draws the scene from the vertex on the GPU, which is slow on a software driver ("rays" by default)
---@field extra_vertices? integer about how many vertices the bake may add by subdividing large triangles; more give finer shadows (0 to 2000000; 20000 by default)
---@field cache? string|false the file or folder where bakes are saved for the next run; the default is the user's cache folder, and false saves nothing
---@field variant? "improved"|"published" "published" follows the paper, and "improved" adds Moonshadow's changes ("improved" by default)

---Precomputed radiance transfer gives the sky's light soft shadows and bounces. A bake stores how much of the sky reaches each vertex, as spherical harmonics, so the sky can then change at little cost.
---@class ms.Prt
---@field bands integer the number of bands of spherical harmonics; more bands follow a detailed sky better, and each vertex stores the square of this number of coefficients (1 to 8; 4 by default)
---@field samples integer the number of directions, over the whole sphere, in which the bake looks for the sky; more give less noise and take longer (1 to 1000000; 10000 by default)
---@field bounces integer|"all" how many times the sky's light bounces between surfaces, picking up their colours; use "all" indoors (0 to 1000; 0 by default)
---@field shadowed boolean false bakes no shadows, so a vertex's light depends only on its normal (true by default)
---@field method "rays"|"hemicube" how the bake finds what a vertex sees: "rays" traces rays on the CPU, and "hemicube" draws the scene from the vertex on the GPU, which is slow on a software driver ("rays" by default)
---@field extra_vertices integer about how many vertices the bake may add by subdividing large triangles; more give finer shadows (0 to 2000000; 20000 by default)
---@field cache? string|false the file or folder where bakes are saved for the next run; the default is the user's cache folder, and false saves nothing
---@field variant "improved"|"published" "published" follows the paper, and "improved" adds Moonshadow's changes ("improved" by default)

---@class (exact) ms.MapShadowFields: ms.Fields
---@field variant? "improved"|"published" "published" follows the paper, and "improved" adds Moonshadow's changes ("improved" by default)
---@field size? integer the map's width and height in texels; cascades and a point light's faces share them (16 to 16384; 1024 by default)
---@field filter? "hard"|"pcf"|"pcss"|"geometric"|"vsm"|"evsm"|"moments"|"traced"|ms.Filter how the map is turned into a shadow's edge, which may be hard, soft or exact ("pcf" by default)
---@field kernel? integer the width in texels over which "pcf", "vsm", "evsm" and "moments" soften an edge; for "pcf", 1 and 2 are one bilinear lookup. "traced" sends 20 times this many rays for each pixel of a penumbra (1 to 33; 3 by default)
---@field bias? number how far a point is moved toward the light, in world units, so that it does not shadow itself; it is automatic unless given (0 or more)
---@field fit? boolean spends all texels on the shadows that the camera can see; false covers the whole scene, so that edges hold still as the camera moves (true by default)
---@field near? number for the "published" variant: the near plane of a spot or point light (above 0; 1 by default)
---@field far? number for the "published" variant: the far plane of a spot or point light (above 0; 100 by default)
---@field depth_bias? number for the "published" variant: this is subtracted from a point's depth, which spans -1 to 1, before the test. It is 0 if `bias` is given (0 to 1; 0.0003 by default)
---@field back_face_offset? number for the "published" variant: back faces are drawn this much nearer to the light. It is 0 if `bias` is given (0 to 1; 0.001 by default)
---@field interpolates_depth? boolean for the "published" variant: stores the depth as interpolated from the vertices, as the lesson does. Large triangles then shadow themselves (false by default)

---The standard shadow map, for every kind of light. In the "published" variant the defaults are `kernel = 5` and `fit = false`.
---@class ms.MapShadow
---@field variant "improved"|"published" "published" follows the paper, and "improved" adds Moonshadow's changes ("improved" by default)
---@field size integer the map's width and height in texels; cascades and a point light's faces share them (16 to 16384; 1024 by default)
---@field filter "hard"|"pcf"|"pcss"|"geometric"|"vsm"|"evsm"|"moments"|"traced"|ms.Filter how the map is turned into a shadow's edge, which may be hard, soft or exact ("pcf" by default)
---@field kernel integer the width in texels over which "pcf", "vsm", "evsm" and "moments" soften an edge; for "pcf", 1 and 2 are one bilinear lookup. "traced" sends 20 times this many rays for each pixel of a penumbra (1 to 33; 3 by default)
---@field bias? number how far a point is moved toward the light, in world units, so that it does not shadow itself; it is automatic unless given (0 or more)
---@field fit boolean spends all texels on the shadows that the camera can see; false covers the whole scene, so that edges hold still as the camera moves (true by default)
---@field near number for the "published" variant: the near plane of a spot or point light (above 0; 1 by default)
---@field far number for the "published" variant: the far plane of a spot or point light (above 0; 100 by default)
---@field depth_bias number for the "published" variant: this is subtracted from a point's depth, which spans -1 to 1, before the test. It is 0 if `bias` is given (0 to 1; 0.0003 by default)
---@field back_face_offset number for the "published" variant: back faces are drawn this much nearer to the light. It is 0 if `bias` is given (0 to 1; 0.001 by default)
---@field interpolates_depth boolean for the "published" variant: stores the depth as interpolated from the vertices, as the lesson does. Large triangles then shadow themselves (false by default)

---@class (exact) ms.ProjectiveShadowFields: ms.Fields
---@field variant? "improved"|"published" "published" follows the paper, and "improved" adds Moonshadow's changes ("improved" by default)
---@field size? integer the map's width and height in texels; cascades and a point light's faces share them (16 to 16384; 1024 by default)
---@field filter? "hard"|"pcf"|"pcss"|"geometric"|"vsm"|"evsm"|"moments"|"traced"|ms.Filter how the map is turned into a shadow's edge, which may be hard, soft or exact ("pcf" by default)
---@field kernel? integer the width in texels over which "pcf", "vsm", "evsm" and "moments" soften an edge; for "pcf", 1 and 2 are one bilinear lookup. "traced" sends 20 times this many rays for each pixel of a penumbra (1 to 33; 3 by default)
---@field bias? number how far a point is moved toward the light, in world units, so that it does not shadow itself; it is automatic unless given (0 or more)
---@field fit? boolean spends all texels on the shadows that the camera can see; false covers the whole scene, so that edges hold still as the camera moves (true by default)
---@field casters? ms.Object|ms.Object[] the objects that cast the shadow, with their children; no shadow falls on them. By default they are all objects but the ground

---A picture of the casters, projected onto all else. It cannot shadow the casters themselves. As published it also falls on what lies before them, and `kernel` is 1 and `fit` is false unless given.
---@class ms.ProjectiveShadow
---@field variant "improved"|"published" "published" follows the paper, and "improved" adds Moonshadow's changes ("improved" by default)
---@field size integer the map's width and height in texels; cascades and a point light's faces share them (16 to 16384; 1024 by default)
---@field filter "hard"|"pcf"|"pcss"|"geometric"|"vsm"|"evsm"|"moments"|"traced"|ms.Filter how the map is turned into a shadow's edge, which may be hard, soft or exact ("pcf" by default)
---@field kernel integer the width in texels over which "pcf", "vsm", "evsm" and "moments" soften an edge; for "pcf", 1 and 2 are one bilinear lookup. "traced" sends 20 times this many rays for each pixel of a penumbra (1 to 33; 3 by default)
---@field bias? number how far a point is moved toward the light, in world units, so that it does not shadow itself; it is automatic unless given (0 or more)
---@field fit boolean spends all texels on the shadows that the camera can see; false covers the whole scene, so that edges hold still as the camera moves (true by default)
---@field casters? ms.Object|ms.Object[] the objects that cast the shadow, with their children; no shadow falls on them. By default they are all objects but the ground

---@class (exact) ms.ViewDependentShadowFields: ms.Fields
---@field variant? "improved"|"published" "published" follows the paper, and "improved" adds Moonshadow's changes ("improved" by default)
---@field size? integer the map's width and height in texels; cascades and a point light's faces share them (16 to 16384; 1024 by default)
---@field filter? "hard"|"pcf"|"pcss"|"geometric"|"vsm"|"evsm"|"moments"|"traced"|ms.Filter how the map is turned into a shadow's edge, which may be hard, soft or exact ("pcf" by default)
---@field kernel? integer the width in texels over which "pcf", "vsm", "evsm" and "moments" soften an edge; for "pcf", 1 and 2 are one bilinear lookup. "traced" sends 20 times this many rays for each pixel of a penumbra (1 to 33; 3 by default)
---@field bias? number how far a point is moved toward the light, in world units, so that it does not shadow itself; it is automatic unless given (0 or more)
---@field fit? boolean spends all texels on the shadows that the camera can see; false covers the whole scene, so that edges hold still as the camera moves (true by default)
---@field plane? ms.ShadowPlane|ms.ShadowPlane[]|"auto" a shadow plane, or a list of up to 4 that share the map ("auto" by default)
---@field reuse? number|false saves time by keeping the last map while the camera moves, until its texels are this much coarser than a new map's would be: 0.25 is 25% (0 or more; false by default)

---A map warped so that its texels are densest where the camera needs them. As published it looks from the eye; improved, it places a camera of its own.
---@class ms.ViewDependentShadow
---@field variant "improved"|"published" "published" follows the paper, and "improved" adds Moonshadow's changes ("improved" by default)
---@field size integer the map's width and height in texels; cascades and a point light's faces share them (16 to 16384; 1024 by default)
---@field filter "hard"|"pcf"|"pcss"|"geometric"|"vsm"|"evsm"|"moments"|"traced"|ms.Filter how the map is turned into a shadow's edge, which may be hard, soft or exact ("pcf" by default)
---@field kernel integer the width in texels over which "pcf", "vsm", "evsm" and "moments" soften an edge; for "pcf", 1 and 2 are one bilinear lookup. "traced" sends 20 times this many rays for each pixel of a penumbra (1 to 33; 3 by default)
---@field bias? number how far a point is moved toward the light, in world units, so that it does not shadow itself; it is automatic unless given (0 or more)
---@field fit boolean spends all texels on the shadows that the camera can see; false covers the whole scene, so that edges hold still as the camera moves (true by default)
---@field plane ms.ShadowPlane|ms.ShadowPlane[]|"auto" a shadow plane, or a list of up to 4 that share the map ("auto" by default)
---@field reuse number|false saves time by keeping the last map while the camera moves, until its texels are this much coarser than a new map's would be: 0.25 is 25% (0 or more; false by default)

---@class (exact) ms.ShadowPlaneFields: ms.Fields
---@field height? number its distance from the origin along its normal (0 by default)
---@field normal? ms.Vector the way it faces ({0, 1, 0} by default)
---@field point? ms.Vector a point on it, in place of `height` ({0, 0, 0} by default)

---A plane on which a view-dependent map is as sharp as the screen.
---@class ms.ShadowPlane
---@field height number its distance from the origin along its normal (0 by default)
---@field normal ms.Vec3|number[] the way it faces ({0, 1, 0} by default)
---@field point ms.Vec3|number[] a point on it, in place of `height` ({0, 0, 0} by default)

---@class (exact) ms.CascadedShadowFields: ms.Fields
---@field size? integer the map's width and height in texels; cascades and a point light's faces share them (16 to 16384; 1024 by default)
---@field filter? "hard"|"pcf"|"pcss"|"geometric"|"vsm"|"evsm"|"moments"|"traced"|ms.Filter how the map is turned into a shadow's edge, which may be hard, soft or exact ("pcf" by default)
---@field kernel? integer the width in texels over which "pcf", "vsm", "evsm" and "moments" soften an edge; for "pcf", 1 and 2 are one bilinear lookup. "traced" sends 20 times this many rays for each pixel of a penumbra (1 to 33; 3 by default)
---@field bias? number how far a point is moved toward the light, in world units, so that it does not shadow itself; it is automatic unless given (0 or more)
---@field fit? boolean spends all texels on the shadows that the camera can see; false covers the whole scene, so that edges hold still as the camera moves (true by default)
---@field count? integer the number of cascades (1 to 6; 4 by default)
---@field blend? number the fraction of each cascade over which the next one fades in (0 to 0.5; 0.1 by default)
---@field stable? boolean keeps edges from crawling as the camera moves, at the cost of coarser texels (false by default)

---Cascaded shadow maps: the view is cut into slices by distance, and nearer slices get finer maps.
---@class ms.CascadedShadow
---@field size integer the map's width and height in texels; cascades and a point light's faces share them (16 to 16384; 1024 by default)
---@field filter "hard"|"pcf"|"pcss"|"geometric"|"vsm"|"evsm"|"moments"|"traced"|ms.Filter how the map is turned into a shadow's edge, which may be hard, soft or exact ("pcf" by default)
---@field kernel integer the width in texels over which "pcf", "vsm", "evsm" and "moments" soften an edge; for "pcf", 1 and 2 are one bilinear lookup. "traced" sends 20 times this many rays for each pixel of a penumbra (1 to 33; 3 by default)
---@field bias? number how far a point is moved toward the light, in world units, so that it does not shadow itself; it is automatic unless given (0 or more)
---@field fit boolean spends all texels on the shadows that the camera can see; false covers the whole scene, so that edges hold still as the camera moves (true by default)
---@field count integer the number of cascades (1 to 6; 4 by default)
---@field blend number the fraction of each cascade over which the next one fades in (0 to 0.5; 0.1 by default)
---@field stable boolean keeps edges from crawling as the camera moves, at the cost of coarser texels (false by default)

---@class (exact) ms.CustomShadowFields: ms.Fields
---@field size? integer the map's width and height in texels; cascades and a point light's faces share them (16 to 16384; 1024 by default)
---@field filter? "hard"|"pcf"|"pcss"|"geometric"|"vsm"|"evsm"|"moments"|"traced"|ms.Filter how the map is turned into a shadow's edge, which may be hard, soft or exact ("pcf" by default)
---@field kernel? integer the width in texels over which "pcf", "vsm", "evsm" and "moments" soften an edge; for "pcf", 1 and 2 are one bilinear lookup. "traced" sends 20 times this many rays for each pixel of a penumbra (1 to 33; 3 by default)
---@field bias? number how far a point is moved toward the light, in world units, so that it does not shadow itself; it is automatic unless given (0 or more)
---@field fit? boolean spends all texels on the shadows that the camera can see; false covers the whole scene, so that edges hold still as the camera moves (true by default)
---@field projection? (fun(view: ms.ShadowView): number[][]) returns `clip_from_world` as four rows of four, with depth growing away from the light; a plain map when absent

---A shadow map with a projection that you write, and the built-in filters and bias.
---@class ms.CustomShadow
---@field size integer the map's width and height in texels; cascades and a point light's faces share them (16 to 16384; 1024 by default)
---@field filter "hard"|"pcf"|"pcss"|"geometric"|"vsm"|"evsm"|"moments"|"traced"|ms.Filter how the map is turned into a shadow's edge, which may be hard, soft or exact ("pcf" by default)
---@field kernel integer the width in texels over which "pcf", "vsm", "evsm" and "moments" soften an edge; for "pcf", 1 and 2 are one bilinear lookup. "traced" sends 20 times this many rays for each pixel of a penumbra (1 to 33; 3 by default)
---@field bias? number how far a point is moved toward the light, in world units, so that it does not shadow itself; it is automatic unless given (0 or more)
---@field fit boolean spends all texels on the shadows that the camera can see; false covers the whole scene, so that edges hold still as the camera moves (true by default)
---@field projection? (fun(view: ms.ShadowView): number[][]) returns `clip_from_world` as four rows of four, with depth growing away from the light; a plain map when absent

---@class (exact) ms.PhongShadingFields: ms.Fields

---Light is computed at each pixel.
---@class ms.PhongShading

---@class (exact) ms.GouraudShadingFields: ms.Fields

---Light is computed at each vertex; shadows, cones and textures stay per pixel.
---@class ms.GouraudShading

---@class (exact) ms.WireframeShadingFields: ms.Fields
---@field hidden_lines? boolean also draws the edges that surfaces hide (false by default)

---The edges of the triangles, in their surface's colour.
---@class ms.WireframeShading
---@field hidden_lines boolean also draws the edges that surfaces hide (false by default)

---@class (exact) ms.HybridShadingFields: ms.Fields
---@field transfer? boolean false ignores `scene.transfer`, so the sky's light casts no shadows (true by default)
---@field shadow? boolean false turns off the shadows of the scene's lights (true by default)
---@field highlights? boolean false turns off the specular highlights (true by default)
---@field shadow_level? number the share of the sky's light that is left inside the first light's shadow; 1 is physically correct (0 to 1; 0.6 by default)
---@field variant? "improved"|"published" "published" follows the paper, and "improved" adds Moonshadow's changes ("improved" by default)

---Combines the sky's baked light, shadow maps and highlights in one pass, after Kim. For a stronger look, the first light's shadow also dims the sky's light.
---@class ms.HybridShading
---@field transfer boolean false ignores `scene.transfer`, so the sky's light casts no shadows (true by default)
---@field shadow boolean false turns off the shadows of the scene's lights (true by default)
---@field highlights boolean false turns off the specular highlights (true by default)
---@field shadow_level number the share of the sky's light that is left inside the first light's shadow; 1 is physically correct (0 to 1; 0.6 by default)
---@field variant "improved"|"published" "published" follows the paper, and "improved" adds Moonshadow's changes ("improved" by default)

---@class (exact) ms.HatchingShadingFields: ms.Fields
---@field variant? "improved"|"published" "published" follows the paper, and "improved" adds Moonshadow's changes ("improved" by default)
---@field tam? ms.Tam|ms.TamFields the strokes (ms.tam {} by default)
---@field ink? ms.Color colour of the strokes ({0.004, 0.004, 0.007} by default)
---@field paper? ms.Color colour between them, and the background ({1, 0.99, 0.965} by default)
---@field stroke_scale? number size of strokes and outlines in the picture (0.5 to 16; 1 by default)
---@field shadow? "strokes"|"flat"|"split" how cast shadows are drawn; "split" has strokes in the left half and flat in the right ("strokes" by default)
---@field darkness? number strength of cast shadows; 0 is none (0 to 1; 0.7 by default)
---@field shadow_layout? "surface"|"light" what shadow strokes stay with; "light" as published, or with a `shadow_texture` ("surface" by default)
---@field shadow_texture? ms.Image|string a tile of dark strokes on white, for shadows, in place of `tam`
---@field outlines? boolean lines on silhouettes and creases; as published, false unless given (true by default)
---@field outline_width? number in pixels, for pictures up to 900 high (0.5 to 8; 1.8 by default)
---@field crease_angle? number an edge that bends by more degrees than this gets a line (1 to 180; 40 by default)

---A pen drawing: the brightness of each point becomes strokes. As published, tones are chosen at vertices.
---@class ms.HatchingShading
---@field variant "improved"|"published" "published" follows the paper, and "improved" adds Moonshadow's changes ("improved" by default)
---@field tam ms.Tam|ms.TamTable the strokes (ms.tam {} by default)
---@field ink ms.Vec3|number[]|ms.EqualVec3 colour of the strokes ({0.004, 0.004, 0.007} by default)
---@field paper ms.Vec3|number[]|ms.EqualVec3 colour between them, and the background ({1, 0.99, 0.965} by default)
---@field stroke_scale number size of strokes and outlines in the picture (0.5 to 16; 1 by default)
---@field shadow "strokes"|"flat"|"split" how cast shadows are drawn; "split" has strokes in the left half and flat in the right ("strokes" by default)
---@field darkness number strength of cast shadows; 0 is none (0 to 1; 0.7 by default)
---@field shadow_layout "surface"|"light" what shadow strokes stay with; "light" as published, or with a `shadow_texture` ("surface" by default)
---@field shadow_texture? ms.Image|string a tile of dark strokes on white, for shadows, in place of `tam`
---@field outlines boolean lines on silhouettes and creases; as published, false unless given (true by default)
---@field outline_width number in pixels, for pictures up to 900 high (0.5 to 8; 1.8 by default)
---@field crease_angle number an edge that bends by more degrees than this gets a line (1 to 180; 40 by default)

---@class (exact) ms.CustomShadingFields: ms.Fields
---@field fragment? string a GLSL file with the fragment shader; without one it draws as Phong shading does
---@field uniforms? table<string, number|boolean|number[]|ms.Vec3|ms.Image> values for its uniforms, by name

---Your own fragment shader, with the engine's lights, shadows and bounce light as includes.
---@class ms.CustomShading
---@field fragment? string a GLSL file with the fragment shader; without one it draws as Phong shading does
---@field uniforms table<string, number|boolean|number[]|ms.Vec3|ms.Image> values for its uniforms, by name

---@class (exact) ms.VplFields: ms.Fields
---@field variant? "improved"|"published" "published" follows the paper, and "improved" adds Moonshadow's changes ("improved" by default)
---@field count? integer the most VPLs on static objects, for all lights together; more are smoother and slower (1 to 16384; 256 by default)
---@field bounces? integer|"all" how many bounces the VPLs carry, of the lights and of emissive surfaces; without it, they carry one bounce of the lights (0 to 1000)
---@field moving_count? integer the most VPLs on moving objects (0 to 16384; 32 by default)
---@field threshold? number a patch is not split if its variance of normal and of depth, over the scene's radius, is less (0 to 2; 0 by default)
---@field visibility? boolean gives each VPL a shadow map; with false, bounce light passes through walls, as in a plain reflective shadow map (true by default)
---@field moving_visibility? boolean gives the VPLs on moving objects shadow maps too, which draws the static scene in each frame (false by default)
---@field cache? boolean keeps the VPLs of static objects and their shadow maps from frame to frame; false redraws them all in each frame (true by default)
---@field stand_ins? boolean saves time by drawing simplified meshes into the VPLs' shadow maps. Its default is false in the "published" variant and with `cache = false` (true by default)
---@field size? integer side of each light's reflective shadow map; the six faces of a point light have half of it (16 to 1024; 256 by default)
---@field map_size? integer side of each VPL's shadow map (8 to 256; 64 by default)
---@field spacing? number|"auto" bounce light is computed at every so many pixels, and interpolated between. "auto" is 1 to 4 by the picture's size, and 1 in the "published" variant (1 to 16; "auto" by default)

---Bounce light from virtual point lights (VPLs) whose shadow maps are cached.
---@class ms.Vpl
---@field variant "improved"|"published" "published" follows the paper, and "improved" adds Moonshadow's changes ("improved" by default)
---@field count integer the most VPLs on static objects, for all lights together; more are smoother and slower (1 to 16384; 256 by default)
---@field bounces? integer|"all" how many bounces the VPLs carry, of the lights and of emissive surfaces; without it, they carry one bounce of the lights (0 to 1000)
---@field moving_count integer the most VPLs on moving objects (0 to 16384; 32 by default)
---@field threshold number a patch is not split if its variance of normal and of depth, over the scene's radius, is less (0 to 2; 0 by default)
---@field visibility boolean gives each VPL a shadow map; with false, bounce light passes through walls, as in a plain reflective shadow map (true by default)
---@field moving_visibility boolean gives the VPLs on moving objects shadow maps too, which draws the static scene in each frame (false by default)
---@field cache boolean keeps the VPLs of static objects and their shadow maps from frame to frame; false redraws them all in each frame (true by default)
---@field stand_ins boolean saves time by drawing simplified meshes into the VPLs' shadow maps. Its default is false in the "published" variant and with `cache = false` (true by default)
---@field size integer side of each light's reflective shadow map; the six faces of a point light have half of it (16 to 1024; 256 by default)
---@field map_size integer side of each VPL's shadow map (8 to 256; 64 by default)
---@field spacing number|"auto" bounce light is computed at every so many pixels, and interpolated between. "auto" is 1 to 4 by the picture's size, and 1 in the "published" variant (1 to 16; "auto" by default)

---@class (exact) ms.ProbesFields: ms.Fields
---@field count? integer the most probes, which the engine places; more show finer detail and take longer to fill (8 to 131072; 12288 by default)
---@field rays? integer the number of directions in which each probe gathers light; more are less blotchy (16 to 16384; 256 by default)
---@field bounces? integer|"all" how many times the light bounces, counted as `renderer:trace` counts it (0 to 1000; "all" by default)
---@field budget? number the most rays to trace in a frame, so that the probes catch up with a change over several frames; without it they are filled at once (1 to 1e12)
---@field moving? boolean with false, objects marked `moving` are lit by the probes but neither block nor bounce light, so the probes need not be filled again as they move (true by default)

---Bounce light from irradiance probes with visibility. Without a transfer, they also shadow and bounce the sky.
---@class ms.Probes
---@field count integer the most probes, which the engine places; more show finer detail and take longer to fill (8 to 131072; 12288 by default)
---@field rays integer the number of directions in which each probe gathers light; more are less blotchy (16 to 16384; 256 by default)
---@field bounces integer|"all" how many times the light bounces, counted as `renderer:trace` counts it (0 to 1000; "all" by default)
---@field budget? number the most rays to trace in a frame, so that the probes catch up with a change over several frames; without it they are filled at once (1 to 1e12)
---@field moving boolean with false, objects marked `moving` are lit by the probes but neither block nor bounce light, so the probes need not be filled again as they move (true by default)

---@class (exact) ms.PassFields: ms.Fields
---@field fragment? string a GLSL file
---@field reads? string|string[] the targets that it reads, each as a `sampler2D` of that name
---@field writes? string|string[] the targets that it writes, an `out vec4` for each; "color" when absent
---@field scale? number the size of its targets as a fraction of the picture's; 0.5 is half as wide and half as high (above 0, up to 4; 1 by default)
---@field uniforms? table<string, number|boolean|number[]|ms.Vec3|ms.Image> values for its uniforms, by name
---@field draws? ms.Light|ms.Camera draws the scene as this sun, spot light or camera sees it, in place of covering the picture
---@field size? number the side of square targets, in place of `scale`; 512 by default if it draws from a light (1 to 16384)

---Your own fragment shader over the picture, for `scene.passes`.
---@class ms.Pass
---@field fragment? string a GLSL file
---@field reads? string|string[] the targets that it reads, each as a `sampler2D` of that name
---@field writes? string|string[] the targets that it writes, an `out vec4` for each; "color" when absent
---@field scale number the size of its targets as a fraction of the picture's; 0.5 is half as wide and half as high (above 0, up to 4; 1 by default)
---@field uniforms table<string, number|boolean|number[]|ms.Vec3|ms.Image> values for its uniforms, by name
---@field draws? ms.Light|ms.Camera draws the scene as this sun, spot light or camera sees it, in place of covering the picture
---@field size? number the side of square targets, in place of `scale`; 512 by default if it draws from a light (1 to 16384)

---@class (exact) ms.ToneMapFields: ms.Fields
---@field curve? "neutral"|"aces"|"none" Khronos's PBR Neutral, Hill's fit of ACES, or the exposure alone ("neutral" by default)
---@field exposure? number|"auto" multiplies the light before the curve; "auto" traces a tiny picture of the view and makes its mean a middle grey (above 0; 1 by default)
---@field key? number the grey that an automatic exposure aims at; more gives a brighter picture (above 0; 0.18 by default)

---Fits the light of the "color" output into what a screen can show, in `render` and `trace` alike.
---@class ms.ToneMap
---@field curve "neutral"|"aces"|"none" Khronos's PBR Neutral, Hill's fit of ACES, or the exposure alone ("neutral" by default)
---@field exposure number|"auto" multiplies the light before the curve; "auto" traces a tiny picture of the view and makes its mean a middle grey (above 0; 1 by default)
---@field key number the grey that an automatic exposure aims at; more gives a brighter picture (above 0; 0.18 by default)

---The window, as a scene's `draw` gets it. Places are in points from the top left; a point is a pixel, or more on a HiDPI screen. Colours are linear, white by default, and may have alpha as a fourth part.
---@class ms.Canvas
---@field width number in points
---@field height number in points
local Canvas = {}

---a filled rectangle, with corners of this radius
---@param x number
---@param y number
---@param width number
---@param height number
---@param color? ms.Color
---@param radius? number
function Canvas:rectangle(x, y, width, height, color, radius) end

---a filled circle
---@param x number
---@param y number
---@param radius number
---@param color? ms.Color
function Canvas:circle(x, y, radius, color) end

---a line with round ends
---@param x number
---@param y number
---@param x2 number
---@param y2 number
---@param color? ms.Color
---@param width? number
function Canvas:line(x, y, x2, y2, color, width) end

---a filled triangle
---@param x number
---@param y number
---@param x2 number
---@param y2 number
---@param x3 number
---@param y3 number
---@param color? ms.Color
function Canvas:triangle(x, y, x2, y2, x3, y3, color) end

---monospaced text from its top left, of size 13 by default
---@param x number
---@param y number
---@param text string|number
---@param color? ms.Color
---@param size? number
function Canvas:text(x, y, text, color, size) end

---the width and height of text
---@param text string|number
---@param size? number
---@return number, number
function Canvas:measure(text, size) end

---an image, at a point for each pixel by default
---@param image ms.Image|string
---@param x number
---@param y number
---@param width? number
---@param height? number
function Canvas:image(image, x, y, width, height) end

---where a point of the world is on the canvas; nothing if it is behind the camera
---@param point ms.Vector
---@return number?, number?
function Canvas:project(point) end

---Pixels, which never change.
---@class ms.Image
---@field width integer in pixels
---@field height integer in pixels
---@field noise number? for a traced image, an estimate of its `relative` error against one with endless samples; a crop keeps the whole image's figure
local Image = {}

---linear r, g, b and alpha, from 0, 0 at the top left
---@param x integer
---@param y integer
---@return number, number, number, number
function Image:pixel(x, y) end

---a copy of a rectangle of it, measured from the top left
---@param x integer
---@param y integer
---@param width integer
---@param height integer
---@return ms.Image
function Image:crop(x, y, width, height) end

---writes a .exr, .png, .pfm or .hdr file
---@param path string
function Image:save(path) end

---Triangles with their surfaces. A mesh never changes, and objects may share it.
---@class ms.Mesh
---@field bounds ms.Bounds its `min`, `max`, `center` and `size`
---@field triangles integer how many it has
local Mesh = {}

---a copy whose longest side is `size`, standing on y = 0 around the y axis
---@param size number
---@return ms.Mesh
function Mesh:fit(size) end

---Three numbers: `x`, `y`, `z`, or 1 to 3. It has `+`, `-`, `*`, `/` and `==`. One read from a field is a live view of it, until the field is assigned.
---@class ms.Vec3
---@field x number
---@field y number
---@field z number
---@field [integer] number
---@operator add(ms.Vector): ms.Vec3
---@operator sub(ms.Vector): ms.Vec3
---@operator mul(ms.Vector|number): ms.Vec3
---@operator div(ms.Vector|number): ms.Vec3
---@operator unm: ms.Vec3
local Vec3 = {}

---the dot product
---@param other ms.Vector
---@return number
function Vec3:dot(other) end

---the cross product
---@param other ms.Vector
---@return ms.Vec3
function Vec3:cross(other) end

---its length
---@return number
function Vec3:length() end

---the same direction at length 1; zero stays zero
---@return ms.Vec3
function Vec3:normalized() end

---Some fields of an ms.Camera, which is made from them.
---@class (partial) ms.CameraTable: ms.Camera, ms.Fields

---Some fields of an ms.Material, which is made from them.
---@class (partial) ms.MaterialTable: ms.Material, ms.Fields

---Some fields of an ms.Tam, which is made from them.
---@class (partial) ms.TamTable: ms.Tam, ms.Fields

---@class ms.Module
local ms = {}

---The version of the program.
ms.version = ""

---A viewpoint. With neither `position` nor `target` it frames the whole scene.
---@param fields? ms.CameraFields
---@return ms.Camera
function ms.camera(fields) end

---the words that a field takes, as in `ms.choices("shadow.map", "filter")`; or the techniques that fit a slot, as in `ms.choices("light.spot", "shadow")`
---@param constructor string
---@param field string
---@return string[]
function ms.choices(constructor, field) end

---how far an image is from a reference, by each measure, over the scored pixels
---@param image ms.Image
---@param reference ms.Image
---@param fields? ms.CompareFields
---@return ms.Comparison
function ms.compare(image, reference, fields) end

---Lights the scene from the sky, which is an image, a function or one colour. Nothing blocks this light unless `scene.transfer` or `ms.probes` is used.
---@param fields? ms.EnvironmentFields
---@return ms.Environment
function ms.environment(fields) end

---Runs a function for each combination of values. Return it from a script for `moonshadow batch`.
---@param fields ms.ExperimentFields
---@return ms.Experiment
function ms.experiment(fields) end

---A grid of images with labels, insets, error maps and scores, as a paper prints it.
---@param fields? ms.FigureFields
---@return ms.Figure
function ms.figure(fields) end

---A shadow filter of your own, for any shadow's `filter`.
---@param fields? ms.FilterFields
---@return ms.Filter
function ms.filter(fields) end

---@class ms.ImageModule
ms.image = {}

---a PNG, JPEG, WebP, EXR, HDR, PFM, TGA, BMP, GIF, PSD or PNM file
---@param path string
---@param fields? ms.ImageLoadFields
---@return ms.Image
function ms.image.load(path, fields) end

---an image from a colour or a function
---@param fields? ms.ImageNewFields
---@return ms.Image
function ms.image.new(fields) end

---Gives a table of plain data that outlives each reload of the script, after filling in the `defaults` that it lacks.
---@param defaults? table
---@return table
function ms.keep(defaults) end

---@class ms.LightModule
ms.light = {}

---A sun.
---@param fields? ms.DirectionalLightFields
---@return ms.DirectionalLight
function ms.light.directional(fields) end

---A bulb that shines every way.
---@param fields? ms.PointLightFields
---@return ms.PointLight
function ms.light.point(fields) end

---A cone of light.
---@param fields? ms.SpotLightFields
---@return ms.SpotLight
function ms.light.spot(fields) end

---Runs a scene's script, with these values for its parameters, and gives the scene. A model file is put on a floor.
---@param path string
---@param values? table<string, any>
---@param fields? ms.LoadSceneFields
---@return ms.Scene
function ms.load_scene(path, values, fields) end

---Gives the views that were kept in the window for a model or a scene's script, in the order in which they were kept.
---@param path string
---@return ms.View[]
function ms.load_views(path) end

---How an object looks. The fields that are given override those of the mesh's file.
---@param fields? ms.MaterialFields
---@return ms.Material
function ms.material(fields) end

---@class ms.MeshModule
ms.mesh = {}

---A box around the origin.
---@param fields? ms.MeshBoxFields
---@return ms.Mesh
function ms.mesh.box(fields) end

---A closed cylinder around the origin, along y.
---@param fields? ms.MeshCylinderFields
---@return ms.Mesh
function ms.mesh.cylinder(fields) end

---a profile turned about the y axis
---@param fields? ms.MeshLatheFields
---@return ms.Mesh
function ms.mesh.lathe(fields) end

---a model file, with its materials and textures
---@param path string
---@param fields? ms.MeshLoadFields
---@return ms.Mesh
function ms.mesh.load(path, fields) end

---a mesh from lists
---@param fields? ms.MeshNewFields
---@return ms.Mesh
function ms.mesh.new(fields) end

---a surface given by a function
---@param fields? ms.MeshParametricFields
---@return ms.Mesh
function ms.mesh.parametric(fields) end

---A square on y = 0.
---@param fields? ms.MeshPlaneFields
---@return ms.Mesh
function ms.mesh.plane(fields) end

---A sphere around the origin.
---@param fields? ms.MeshSphereFields
---@return ms.Mesh
function ms.mesh.sphere(fields) end

---A ring around the y axis.
---@param fields? ms.MeshTorusFields
---@return ms.Mesh
function ms.mesh.torus(fields) end

---Declares a parameter and gives its value. The default's type is the parameter's. `--set`, the window's panel, `ms.load_scene` and experiments can all set it. Declaring a name again replaces its fields, so a `note` can depend on the value.
---@generic T
---@param name string
---@param default T
---@param fields? ms.ParamFields
---@return T
function ms.param(name, default, fields) end

---Your own fragment shader over the picture, for `scene.passes`.
---@param fields? ms.PassFields
---@return ms.Pass
function ms.pass(fields) end

---Bounce light from irradiance probes with visibility. Without a transfer, they also shadow and bounce the sky.
---@param fields? ms.ProbesFields
---@return ms.Probes
function ms.probes(fields) end

---Precomputed radiance transfer gives the sky's light soft shadows and bounces. A bake stores how much of the sky reaches each vertex, as spherical harmonics, so the sky can then change at little cost.
---@param fields? ms.PrtFields
---@return ms.Prt
function ms.prt(fields) end

---Draws and traces scenes. It keeps its caches from call to call.
---@param fields? ms.RendererFields
---@return ms.Renderer
function ms.renderer(fields) end

---Objects, lights, a camera and the techniques that draw them.
---@param fields? ms.SceneFields
---@return ms.Scene
function ms.scene(fields) end

---@class ms.ShModule
ms.sh = {}

---returns the values of the real spherical harmonics in a direction, for 1 to 8 bands (4 by default); the one of band l and order m has the index l (l + 1) + m + 1
---@param direction ms.Vec3|number[]
---@param bands? integer
---@return number[]
function ms.sh.basis(direction, bands) end

---returns the value, in one direction, of the function that these coefficients describe
---@param coefficients number[]|ms.Vec3[]
---@param direction ms.Vec3|number[]
---@return number|ms.Vec3
function ms.sh.evaluate(coefficients, direction) end

---approximates a function of direction by spherical harmonics, and returns the coefficients: numbers if the function returns numbers, and otherwise colours
---@param f (fun(direction: ms.Vec3): number|number[]|ms.Vec3)
---@param bands? integer
---@return number[]|ms.Vec3[]
function ms.sh.project(f, bands) end

---returns the coefficients of the same function after a rotation, which is in degrees like an object's
---@param coefficients number[]|ms.Vec3[]
---@param rotation ms.Vec3|number[]
---@return number[]|ms.Vec3[]
function ms.sh.rotate(coefficients, rotation) end

---@class ms.ShadingModule
ms.shading = {}

---Your own fragment shader, with the engine's lights, shadows and bounce light as includes.
---@param fields? ms.CustomShadingFields
---@return ms.CustomShading
function ms.shading.custom(fields) end

---Light is computed at each vertex; shadows, cones and textures stay per pixel.
---@param fields? ms.GouraudShadingFields
---@return ms.GouraudShading
function ms.shading.gouraud(fields) end

---A pen drawing: the brightness of each point becomes strokes. As published, tones are chosen at vertices.
---@param fields? ms.HatchingShadingFields
---@return ms.HatchingShading
function ms.shading.hatching(fields) end

---Combines the sky's baked light, shadow maps and highlights in one pass, after Kim. For a stronger look, the first light's shadow also dims the sky's light.
---@param fields? ms.HybridShadingFields
---@return ms.HybridShading
function ms.shading.hybrid(fields) end

---Light is computed at each pixel.
---@param fields? ms.PhongShadingFields
---@return ms.PhongShading
function ms.shading.phong(fields) end

---The edges of the triangles, in their surface's colour.
---@param fields? ms.WireframeShadingFields
---@return ms.WireframeShading
function ms.shading.wireframe(fields) end

---@class ms.ShadowModule
ms.shadow = {}

---Cascaded shadow maps: the view is cut into slices by distance, and nearer slices get finer maps.
---@param fields? ms.CascadedShadowFields
---@return ms.CascadedShadow
function ms.shadow.cascaded(fields) end

---A shadow map with a projection that you write, and the built-in filters and bias.
---@param fields? ms.CustomShadowFields
---@return ms.CustomShadow
function ms.shadow.custom(fields) end

---The standard shadow map, for every kind of light. In the "published" variant the defaults are `kernel = 5` and `fit = false`.
---@param fields? ms.MapShadowFields
---@return ms.MapShadow
function ms.shadow.map(fields) end

---A plane on which a view-dependent map is as sharp as the screen.
---@param fields? ms.ShadowPlaneFields
---@return ms.ShadowPlane
function ms.shadow.plane(fields) end

---A picture of the casters, projected onto all else. It cannot shadow the casters themselves. As published it also falls on what lies before them, and `kernel` is 1 and `fit` is false unless given.
---@param fields? ms.ProjectiveShadowFields
---@return ms.ProjectiveShadow
function ms.shadow.projective(fields) end

---A map warped so that its texels are densest where the camera needs them. As published it looks from the eye; improved, it places a camera of its own.
---@param fields? ms.ViewDependentShadowFields
---@return ms.ViewDependentShadow
function ms.shadow.view_dependent(fields) end

---A tonal art map: tiles of strokes from light to dark, for `ms.shading.hatching`.
---@param fields? ms.TamFields
---@return ms.Tam
function ms.tam(fields) end

---Fits the light of the "color" output into what a screen can show, in `render` and `trace` alike.
---@param fields? ms.ToneMapFields
---@return ms.ToneMap
function ms.tone_map(fields) end

---a vector from three numbers, one number, or a copy of another
---@param x? number|ms.Vector
---@param y? number
---@param z? number
---@return ms.Vec3
function ms.vec3(x, y, z) end

---Bounce light from virtual point lights (VPLs) whose shadow maps are cached.
---@param fields? ms.VplFields
---@return ms.Vpl
function ms.vpl(fields) end

return ms
