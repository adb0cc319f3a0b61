-- Prints the driver's extensions that are no part of OpenGL 3.3, a line each, for tests/run to switch off.
local core = debug.getregistry()["moonshadow.modules"]["moonshadow.core"]

-- What had become core by 3.3, without the vendors' prefixes. Mesa ties each core feature to its extension.
local CORE = [[
  abgr blend_equation_separate blend_func_extended conditional_render copy_buffer depth_buffer_float depth_clamp
  draw_buffers draw_buffers2 draw_elements_base_vertex draw_instanced explicit_attrib_location
  fragment_coord_conventions fragment_shader framebuffer_blit framebuffer_multisample framebuffer_object
  framebuffer_sRGB half_float_pixel half_float_vertex instanced_arrays map_buffer_range occlusion_query2
  packed_depth_stencil packed_float pixel_buffer_object point_sprite provoking_vertex sampler_objects seamless_cube_map
  shader_bit_encoding shader_objects shader_texture_lod sync texture_array texture_buffer_object
  texture_compression_rgtc texture_float texture_integer texture_multisample texture_non_power_of_two texture_rectangle
  texture_rg texture_rgb10_a2ui texture_sRGB texture_shared_exponent texture_signed_rgba texture_snorm texture_swizzle
  timer_query transform_feedback uniform_buffer_object vertex_array_bgra vertex_array_object vertex_buffer_object
  vertex_shader vertex_type_2_10_10_10_rev
]]

for _, name in ipairs(core.extensions()) do
  if not CORE:find("%s" .. name:match "^GL_%w+_(.*)" .. "%s") then print(name) end
end
